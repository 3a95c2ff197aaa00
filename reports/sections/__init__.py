"""What the sections of a report need from a run. Each function gives a template's context."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from calculations import figures
from calculations.documents import Json
from calculations.models import Run
from calculations.presentation import devices, inputs, outputs
from calculations.presentation.spread import chance
from calculations.presentation.targets import performance_band
from calculations.presentation.verdict import summarise
from reports.pdf.pictures import diagram, picture
from sildata.core.display import MISSING, number
from sildata.plant.risk.requirements import requirement_rows

MOST_CUT_SETS = 10


def overview(run: Run) -> Json:
    settings, summary = inputs.settings(run.document, run.method), summarise(run.document, run.result)
    return {
        "run": run,
        "result": run.result,
        "summary": summary,
        "limits": summary.limits,
        "performance_band": performance_band(run),
        "chance": chance(spread) if (spread := run.result.get("uncertainty")) else "",
        "settings": settings,
        "route": settings["Architecture route"],
        "tags": _alike_together(inputs.tag_rows(run)),
    }


def _alike_together(rows: list[inputs.TagRow]) -> list[inputs.TagRow]:
    alike = defaultdict(list)
    for row in rows:
        alike[repr(replace(row, tag="", tag_id=0))].append(row)
    return [replace(same[0], tag=", ".join(row.tag for row in same)) for same in alike.values()]


def _plot(draw: Callable[..., str], run: Run) -> str:
    return picture(draw(run.document, run.result, outlined=False))


def requirements(run: Run) -> Json:
    stated, trips = (
        run.provenance.get("requirements", {}),
        run.document.get("target", {}).get("spurious_trip_rate"),
    )
    rows = requirement_rows(stated) | {"Most spurious trips per hour": number(trips)}
    return {
        "requirements": [(label, "" if value == MISSING else value) for label, value in rows.items()],
    }


def structure(run: Run) -> Json:
    return {
        "diagram": diagram(figures.block_diagram(run.document, run.result)),
        "groups": inputs.group_rows(run),
    }


def rates(run: Run) -> Json:
    return {"records": inputs.record_rows(run)}


def common_cause(run: Run) -> Json:
    return {"causes": devices.common_cause_rows(run)}


def hardware(run: Run) -> Json:
    return {"devices": devices.device_rows(run)}


def results(run: Run) -> Json:
    cuts = (run.result.get("cut_sets") or {}).get("top", [])
    return {
        "curve": _plot(figures.pfd_curve, run) if run.result.get("curve") else None,
        "bands": outputs.time_in_band(run.result),
        "contributions": outputs.contributions(run.result),
        "cut_sets": [([*map(outputs.event_name, cut["events"])], cut) for cut in cuts[:MOST_CUT_SETS]],
    }


def uncertainty(run: Run) -> Json:
    if not run.result.get("uncertainty"):
        return {}
    return {
        "distribution": _plot(figures.distribution, run),
        "tornado": _plot(figures.tornado, run),
    }
