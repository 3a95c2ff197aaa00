"""Why no interval saves a SIF."""

from ..result import Result
from ..wording import MEASURE_NAMES, against, listed, percent, scientific
from .goal import TRIPS, Goal, Intervals

_OBSTACLES = {
    "architecture": "Its architecture is not assessed, for lack of data on its devices.",
    "systematic": "Its systematic capability is too low, or not stated: it needs a certificate or prior use.",
    "pfh": "Its method or data give no complete PFH to compare with the target.",
    "confidence": "Its uncertainty cannot be calculated, so no confidence can be shown.",
    "response_time": "Its response time is not under the process safety time.",
    TRIPS: "Its spurious trip rate is too high, or not fully known.",
}


def short_of_tolerance(goal: Goal) -> list[int]:
    """The places of the subsystems whose architecture does not allow the target."""
    needed = next((check.required for check in goal.before.checks if check.criterion == "architecture"), 0)
    levels = (part.architecture_sil for part in goal.before.subsystems)
    return [place for place, level in enumerate(levels) if level is not None and level < needed]


def why_not(goal: Goal, shortest: Intervals) -> list[str]:
    obstacles = {criterion: _OBSTACLES[criterion] for criterion in goal.obstacles()}
    if not goal.has_target:
        unplanned = f"Its target sets no limit for {MEASURE_NAMES[goal.measure]}, so it is not planned for."
        return [*obstacles.values(), unplanned]
    if weak := listed(goal.before.subsystems[place].name for place in short_of_tolerance(goal)):
        obstacles["architecture"] = f"The architecture of {weak} does not allow the target SIL."
    best = goal.result(shortest)
    if not obstacles:
        return [_about_intervals(goal, best)]
    value = getattr(best, goal.measure, None)
    return [
        *obstacles.values(),
        *([_too_high(goal, value)] if value and value > goal.limits[goal.measure] else []),
    ]


def _about_intervals(goal: Goal, best: Result | None) -> str:
    if best is None:
        return "Its method needs like channels, which the intervals open to its tags do not give."
    if goal.is_met(best):
        return "The intervals that would save it would harm another SIF that shares its tags."
    value = getattr(best, goal.measure)
    shown = scientific(value, goal.limits[goal.measure])
    figure = f"The shortest intervals give a {MEASURE_NAMES[goal.measure]} of {shown}"
    if best.uncertainty and value * goal.rules.margin < goal.limits[goal.measure]:
        return f"{figure}, and a confidence of only {percent(best.uncertainty.p_meets_target or 0)}."
    if best.meets_target:
        return f"{figure}, which meets the target but not with the margin."
    missed = {check.criterion for check in best.checks if not check.met}
    if goal.measure in missed:
        return _too_high(goal, value)
    return (
        f"Even the shortest intervals miss its limit for {MEASURE_NAMES.get(min(missed), 'spurious trips')}."
    )


def _too_high(goal: Goal, value: float) -> str:
    figure, limit = against(value, goal.limits[goal.measure])
    name = MEASURE_NAMES[goal.measure]
    return f"The shortest intervals give a {name} of {figure}, against a limit of {limit}."
