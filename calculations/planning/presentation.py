"""A plan's options and a SIF's sweeps, as pages show them."""

from collections.abc import Sequence

from calculations.documents import Json, elements
from calculations.engine.planning import MONTH_H, Sweep
from calculations.engine.wording import listed
from calculations.figures.plotting import limit_of
from calculations.models import Run
from calculations.planning.models import PlanOptions
from calculations.presentation.spread import chance
from calculations.presentation.verdict import measure_of
from sildata.core import display
from sildata.core.fields import label_of, show_value


def option_rows(options: Json) -> dict[str, str]:
    fields = (field for field in PlanOptions._meta.fields if options.get(field.name) not in (None, ""))
    return {label_of(field): show_value(field, options[field.name]) for field in fields}


def with_chances(sif: Json) -> Json:
    """A plan's SIF, with its confidence before and after in words."""
    return sif | {
        side: sif[side] | {"chance": chance({"p_meets_target": sif[side]["confidence"]})}
        for side in ("before", "after")
        if side in sif
    }


def sweep_rows(run: Run, sweeps: Sequence[Sweep]) -> list[Json]:
    present = {tag: element["test_interval_h"] for tag, element in elements(run.document).items()}
    limit = limit_of(run.result, measure_of(run.document))
    return [
        {
            "name": sweep.subsystem,
            "present": listed(map(display.duration, sorted({present[tag] for tag in sweep.tags}))),
            "longest": sweep.longest_months,
            "is_last": sweep.longest_months == max(sweep.values, default=0),
            "more_than_double": (sweep.longest_months or 0) * MONTH_H
            > 2 * min(map(present.__getitem__, sweep.tags)),
            "value": display.sci(sweep.values.get(sweep.longest_months or 0), limit),
            "gaps": listed(map(str, sweep.gaps)),
        }
        for sweep in sweeps
    ]
