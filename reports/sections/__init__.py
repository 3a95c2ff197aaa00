"""What the sections of a report need from a run. Each function gives a template's context."""

from calculations import figures
from calculations.documents import Json
from calculations.models import Run
from calculations.presentation import devices, inputs, outputs
from calculations.presentation.verdict import summarise
from reports.pdf.pictures import diagram, picture


def overview(run: Run) -> Json:
    settings = inputs.settings(run.document, run.method)
    return {
        "run": run,
        "result": run.result,
        "summary": summarise(run.document, run.result),
        "settings": settings,
        "route": settings["Architecture route"],
        "tags": inputs.tag_rows(run),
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
    return {
        "curve": picture(figures.pfd_curve(run.document, run.result)) if run.result.get("curve") else None,
        "bands": outputs.time_in_band(run.result),
        "contributions": outputs.contributions(run.result),
    }
