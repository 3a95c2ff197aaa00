"""A SIF's demands and spurious trips, against those that its design assumed."""

from collections.abc import Sequence
from datetime import date

from calculations.documents import Json
from calculations.engine import Sif
from calculations.engine.model import HOURS_PER_YEAR
from calculations.engine.rate_update import classical_interval
from calculations.engine.spurious_trips import spurious_trips

# Date, kind and outcome.
Demanded = tuple[date, str, str]
MOST_LOW_DEMANDS_PER_Y = 1


def demand_figures(sif: Sif, demands: Sequence[Demanded], since: date, day: date) -> tuple[Json, list[str]]:
    """The figures for the time in service, and the warnings that they call for.

    Demands dated before `since` must not stretch that time, which would lower the rates. They may be
    from before a tag was added, so they can still raise a warning.
    """
    first = min([since, *(demand[0] for demand in demands)])
    figures = _figures(sif, demands, since, day)
    longer = _figures(sif, demands, first, day) if first < since else figures
    figures |= {"failed": longer["failed"], "real_last_year": longer["real_last_year"]}
    warnings = []
    if longer["failed"]:
        warnings.append(f"The SIF failed on {longer['failed']} of its {longer['real']} real demands.")
    if worse := next((each for each in (figures, longer) if each["too_often"]), None):
        figures["too_often"] = True
        warnings.append(
            f"It is outside low-demand mode, which allows one demand a year: it had {worse['real']} in "
            f"{worse['years']:.1f} years, {worse['real_last_year']} of them in the last 12 months. "
            "Find out why, or judge it by PFH."
        )
    for key, words in (("real", "real demands"), ("spurious", "spurious trips")):
        for each in (figures, longer):
            expected = each[f"{key}_expected"]
            if expected is not None and classical_interval(each[key], 1)[0] > expected:
                warnings.append(
                    f"More {words} than chance explains: {each[key]}, "
                    f"where the design expects {expected:.2g}."
                )
                break
    if early := sum(when < since for when, _, _ in demands):
        warnings.append(
            f"Demands and trips dated before {since}, when its period starts, "
            f"and left out of the counts: {early}."
        )
    return figures, warnings


def _figures(sif: Sif, demands: Sequence[Demanded], since: date, day: date) -> Json:
    demands = [demand for demand in demands if demand[0] >= since]
    years = max((day - since).days, 1) / 365
    real = [when for when, kind, _ in demands if kind == "real"]
    last_year, trips = sum((day - when).days < 365 for when in real), spurious_trips(sif)
    return {
        "years": years,
        "real": len(real),
        "real_last_year": last_year,
        "real_expected": None if sif.demand_rate_per_y is None else sif.demand_rate_per_y * years,
        "failed": sum(kind == "real" and outcome == "failure" for _, kind, outcome in demands),
        "spurious": len(demands) - len(real),
        "spurious_expected": trips.rate * HOURS_PER_YEAR * years,
        "spurious_expected_is_lower_bound": bool(trips.tags_without_safe_rate),
        # One demand in a SIF's first month is no rate of twelve a year.
        "too_often": sif.low_demand and max(last_year, len(real) / max(years, 1)) > MOST_LOW_DEMANDS_PER_Y,
    }
