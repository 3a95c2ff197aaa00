"""The 70% upper bound of a λDU that rests on counted failures, and why a λDU has no bounds.

Both follow from what was entered, and are worked out on reading, so they hold for every stored revision.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

from calculations.engine import estimate_from_samples
from sildata.library.derivation import counted, spread
from sildata.library.derivation.figures import Figures, rate_text
from sildata.library.rows import row_name

if TYPE_CHECKING:
    from sildata.library.models import Revision


def with_bounds(revision: "Revision", figures: Figures) -> Figures:
    if not figures.du:
        return figures
    if not figures.uncertainty:
        return replace(figures, no_bounds=_why_none(revision))
    if (failures := _failures(revision)) is None:
        return figures
    figures = replace(figures, failures=failures)
    assert figures.bounds
    step = (
        f"The 70% upper bound is χ²(0.7, 2n + 2) / 2t, with n = {failures} failures and the hours t "
        f"that give this λDU: {rate_text(figures.bounds[1], revision.shown_unit)}."
    )
    return replace(figures, steps=[*figures.steps, step])


def _failures(revision: "Revision") -> int | None:
    """None where the spread is stated, or fitted to something other than a count."""
    if any(getattr(revision, way) is not None for way in spread.WAYS):
        return revision.du_failures
    if revision.samples:
        estimate = estimate_from_samples((row["failures"], row["hours"]) for row in revision.samples)
        return None if estimate.basis == "multi_sample" else sum(row["failures"] for row in revision.samples)
    rows = counted.undetected(revision.modes)
    counts = [row["failures"] for row in rows if not counted.printed_sd(row)]
    one_population = len(counts) == len(rows) and len({(r["exposure"], r["coverage"]) for r in rows}) == 1
    # Counts from different populations do not add: many failures of a rare mode would narrow all the rest.
    return sum(counts) if one_population else min(counts, default=None)


def _why_none(revision: "Revision") -> str:
    if lacking := [row_name(row) for row in counted.undetected(revision.modes) if not counted.mode_sd(row)]:
        return (
            f"No SD, pair of bounds or number of failures is given for {', '.join(lacking)}. "
            "Bounds need one of these for every dangerous mode, or an error factor for the record."
        )
    return "The record states no uncertainty of λDU."
