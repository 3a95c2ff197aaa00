"""One SIF's result against its proof-test interval."""

import math
from bisect import bisect_left
from collections.abc import Collection
from dataclasses import dataclass

from ..model import Element
from .goal import Case, Goal, with_intervals
from .units import MONTH_H, Rules

LONGEST_MONTHS = 120


@dataclass(frozen=True, slots=True)
class Sweep:
    """The tags of one subsystem, or all where `subsystem` is None, at one interval in whole months."""

    subsystem: str | None
    tags: tuple[str, ...]
    # By months: PFDavg or PFH, by the mode.
    values: dict[int, float]
    # The longest with which the whole verdict is "meets".
    longest_months: int | None
    # Shorter ones that miss all the same, as bypassed or staggered tests can make them.
    gaps: tuple[int, ...]


def sweeps(case: Case, samples: int = 1024) -> list[Sweep]:
    goal = Goal(case, Rules(), samples)
    parts = [(group.name, group.elements) for group in goal.sif.subsystems]
    return [_sweep(goal, *part) for part in [(None, goal.sif.elements), *parts * (len(parts) > 1)]]


def _sweep(goal: Goal, name: str | None, elements: Collection[Element]) -> Sweep:
    tags = tuple(dict.fromkeys(element.tag for element in elements))
    first = max(math.ceil((element.partial_interval_h or 1) / MONTH_H) for element in elements)
    last = min(LONGEST_MONTHS, math.ceil(goal.sif.mission_time_h / MONTH_H))
    intervals = {months: dict.fromkeys(tags, months * MONTH_H) for months in range(first, last + 1)}
    results = {m: goal.trial(with_intervals(goal.case.document, own), 0) for m, own in intervals.items()}
    values = {
        m: value
        for m, result in results.items()
        if (value := getattr(result, goal.measure, None)) is not None
    }
    holding = (
        [m for m in values if goal.within_limits(results[m])]
        if goal.has_target and not goal.obstacles()
        else []
    )
    if goal.samples:
        # Sampling every month would take too long. Whichever month the bisection ends on has been checked.
        by_value = sorted(holding, key=values.__getitem__)
        count = bisect_left(by_value, True, key=lambda m: not goal.is_met(goal.result(intervals[m])))
        holding = sorted(by_value[:count])
        while holding and not goal.is_met(goal.result(intervals[holding[-1]])):
            holding.pop()
    longest = max(holding, default=None)
    return Sweep(
        name, tags, values, longest, tuple(m for m in values if m < (longest or 0) and m not in holding)
    )
