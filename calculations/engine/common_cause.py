"""The rate of which a group's common cause takes the share β, where its channels differ."""

from collections.abc import Callable, Mapping
from functools import reduce

import numpy as np

from .model import Element, Group, Node
from .old_rules import old_rules
from .schedule import Array, Schedule, stretch_edges

# Enough to tell which of two mean hazards is the larger.
_MOST_STRETCHES = 1000
# With more channels than this to leave out, sorting is faster.
_MOST_PASSES = 3


def channels_in_mean(group: Group) -> int:
    """k channels defeat the group. A mean of all N would let one good channel hide the others' cause."""
    return len(group.members) if old_rules().mean_of_all_channels else group.failures_to_defeat


def combine(node: Node, value: Callable[[Element], Array]) -> Array:
    """The sum along a chain, and across redundant channels the geometric mean of the k largest."""
    if isinstance(node, Element):
        return value(node)
    parts = [combine(member, value) for member in node.members]
    if not node.redundant:
        return reduce(np.add, parts)
    count = channels_in_mean(node)
    if len(parts) - count > _MOST_PASSES:
        parts = list(np.sort(np.broadcast_arrays(*parts), axis=0)[-count:])
    while len(parts) > count:
        parts = _without_smallest(parts)
    return reduce(np.multiply, (part ** (1 / count) for part in parts))


def _without_smallest(parts: list[Array]) -> list[Array]:
    """At each position. For a few channels this is much faster than sorting."""
    smallest, larger = parts[0], []
    for part in parts[1:]:
        larger.append(np.maximum(smallest, part))
        smallest = np.minimum(smallest, part)
    return larger


def hidden_hazard(group: Node, rate: Callable[[Element], Array], ages: Mapping[str, Array]) -> Array:
    """∫Λ(s)ds for samples × moments, where Λ(s) is the rate of failures s hours ago that are still hidden.

    `rate` gives an element's samples, and `ages` its moments by tag. Λ steps down at each age.
    """
    # Tags on one schedule share one array.
    steps = np.sort(list({id(age): age for age in ages.values()}.values()), axis=0)
    widths = steps.copy()
    widths[1:] -= steps[:-1]
    still_hidden = combine(group, lambda e: rate(e)[:, None, None] * (ages[e.tag] >= steps))
    return (still_hidden * widths).sum(axis=1)


def fixed_pfd_as_rate(element: Element) -> float:
    """The λDU that has the same PFDavg."""
    return 2 * element.pfd_fixed / element.test_interval_h


def takes_fixed_pfd_as_rate(group: Group, mission_time_h: float) -> bool:
    """Whether the group's common cause counts each fixed PFD as a rate.

    Kept apart, the means of rates and of fixed PFDs are both zero for a pair with one channel of each kind.
    But staggered tests shrink a rate's part and not a fixed PFD, so the larger of the two ways counts.
    """
    elements = group.elements
    if not (any(e.pfd_fixed for e in elements) and any(e.lambda_du for e in elements)):
        return False
    if old_rules().fixed_pfd_apart or all(_like_channels(g) for g in group.groups() if g.redundant):
        return False
    as_rate = _mean_hazard(group, lambda e: e.lambda_du + fixed_pfd_as_rate(e), mission_time_h)
    apart = _mean_hazard(group, lambda e: e.lambda_du, mission_time_h) + _number(group, lambda e: e.pfd_fixed)
    return as_rate > apart * (1 + 1e-9)


def _like_channels(group: Group) -> bool:
    kinds = [
        (_number(member, lambda e: e.lambda_du), _number(member, lambda e: e.pfd_fixed))
        for member in group.members
    ]
    return bool(np.allclose(kinds, kinds[0], rtol=1e-9, atol=0))


def _number(node: Node, value: Callable[[Element], float]) -> float:
    return float(combine(node, lambda element: np.array(value(element))))


def _mean_hazard(group: Group, rate: Callable[[Element], float], mission_time_h: float) -> float:
    """Before β. It is a straight line between two tests, so the middle of each stretch gives its mean."""
    schedules = {element.tag: Schedule.of(element) for element in group.elements}
    edges_h = stretch_edges(schedules.values(), mission_time_h)
    step = len(edges_h) // _MOST_STRETCHES + 1
    width_h = np.diff(edges_h)[::step]
    middle_h = edges_h[:-1][::step] + width_h / 2
    ages = {schedule: schedule.age_h(middle_h, middle_h) for schedule in set(schedules.values())}
    by_tag = {tag: ages[schedule] for tag, schedule in schedules.items()}
    hidden = hidden_hazard(group, lambda element: np.array([rate(element)]), by_tag)[0]
    return float(np.average(hidden, weights=width_h)) + _number(group, lambda e: rate(e) * e.mrt_h)
