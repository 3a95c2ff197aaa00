"""Finds figures that are almost surely in another unit than the one stated, alike in every style.

Only a new revision is refused for them. One that is stored already is flagged, and still opens.
The limits are sildata's own choice.
"""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from sildata.core import units
from sildata.core.display import number
from sildata.core.names import fold
from sildata.library.derivation.figures import Figures, in_unit, short, unit_text
from sildata.library.rows import PER_DEMAND, Row, row_name

if TYPE_CHECKING:
    from sildata.library.models import Revision

# Per hour.
LOWEST_RATE, HIGHEST_RATE = 1e-12, 1e-2
# An SD over its mean. The lowest would take 40,000 failures.
LOWEST_VARIATION, HIGHEST_VARIATION = 0.005, 30
# A handbook's mean weighs its installations, so it may well be some times off failures over hours.
DOUBTFUL_MEAN, IMPOSSIBLE_MEAN = 10, 100

# The field or column, and what is wrong with it.
Error = tuple[str, str]


def entry_errors(revision: "Revision") -> Iterator[Error]:
    """In what was entered."""
    for name in revision.IN_UNIT:
        if name.startswith("lambda"):
            yield from _rate_errors(name, getattr(revision, name), revision.unit)
    for position, row in enumerate(revision.modes, 1):
        for column, text in mode_errors(row):
            yield "modes", f"Row {position}, {column}: {text}"
    for field in ("modes", "samples"):
        first: dict[str, int] = {}
        for position, name in enumerate(map(row_name, getattr(revision, field)), 1):
            if first.setdefault(fold(name), position) != position:
                yield field, f"Row {position}: {name} is listed twice, and would count twice."


def result_errors(revision: "Revision", figures: Figures, main_field: str) -> Iterator[Error]:
    """In the rates that follow from it."""
    highest = max(*figures.rates.values(), figures.no_effect or 0)
    if highest > HIGHEST_RATE:
        yield main_field, f"This gives {highest:.1E} per hour, too high for a real device. Check the units."
    elif 0 < figures.du < LOWEST_RATE:
        yield main_field, f"This gives {figures.du:.1E} per hour, too low for a real device. Check the units."
    elif revision.du_sd is not None:
        mean = in_unit(figures.du, revision.unit)
        yield from _sd_errors("du_sd", revision.du_sd, mean, unit_text(revision.unit))


def mode_errors(row: Row) -> Iterator[Error]:
    if row["counts_as"] == "not_used":
        return
    mean, counted = row["mean"], _counted_mean(row)
    if row["unit"] == PER_DEMAND:
        if 0 < (mean or 0) < LOWEST_RATE:
            yield "mean", f"{number(mean)} per demand is too low for a real device. Check the unit."
    elif mean is not None:
        yield from _rate_errors("mean", mean, row["unit"])
    elif counted:
        yield from _rate_errors("exposure", float(f"{counted:.3g}"), row["unit"])
    if distance_from_count(row) >= IMPOSSIBLE_MEAN:
        yield "mean", f"{mean_against_count(row)} Check the unit, and give hours, not millions of hours."
    if mean := counted if mean is None else mean:
        if mean < (row["lower"] or 0) or (row["upper"] is not None and mean > row["upper"]):
            yield "mean", f"The mean, {short(mean)}, must lie between the bounds. Give them in the same unit."
        if row["sd"]:
            unit = PER_DEMAND if row["unit"] == PER_DEMAND else unit_text(row["unit"])
            yield from _sd_errors("sd", row["sd"], mean, unit)


def distance_from_count(row: Row) -> float:
    """How many times the printed mean is above or below failures over exposure. 1 if it lacks either."""
    if not (row["mean"] and row["failures"] and (counted := _counted_mean(row))):
        return 1
    return math.exp(abs(math.log(row["mean"] / counted)))


def mean_against_count(row: Row) -> str:
    return (
        f"The mean of {number(row['mean'])} is {distance_from_count(row):.0f} times off "
        f"its failures over exposure, which give {short(_counted_mean(row), 3)}."
    )


def _counted_mean(row: Row) -> float | None:
    """In the row's unit."""
    if row["failures"] is None or not row["exposure"]:
        return None
    mean = (row["failures"] or 0.5) / row["exposure"]
    return mean if row["unit"] == PER_DEMAND else in_unit(mean, row["unit"])


def _rate_errors(name: str, rate: float | None, unit: str) -> Iterator[Error]:
    if rate and not LOWEST_RATE <= (per_hour := units.per_hour(rate, unit)) <= HIGHEST_RATE:
        way = "high" if per_hour > HIGHEST_RATE else "low"
        yield name, f"{number(rate)} {unit_text(unit)} is too {way} for a real device. Check the unit."


def _sd_errors(name: str, sd: float, mean: float, unit: str) -> Iterator[Error]:
    if sd and mean and not LOWEST_VARIATION <= sd / mean <= HIGHEST_VARIATION:
        size = "large" if sd > mean else "small"
        text = f"A standard deviation of {number(sd)} is too {size} for a mean of {short(mean)}."
        yield name, f"{text} Give both in the same unit: {unit}."
