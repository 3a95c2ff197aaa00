"""The time-dependent fault tree on the calendar: with the tests that were done, and the known outages.

Times are hours on one clock, from any origin.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import MethodNotApplicable
from .methods.availability import with_working_rate
from .methods.base import Measures
from .methods.time_dependent.diagnostic import diagnostic_groups, nearest_tree, switch_over_rate
from .methods.time_dependent.hazards import CERTAIN, Hazards
from .methods.time_dependent.timeline import gauss_rule
from .model import Element, Sif
from .schedule import Array
from .tree.structure import dangerous_tree

# No stretch is longer, so that a few Gauss points suffice and the curve is smooth.
_LONGEST_STRETCH_H = 730.0
_GAUSS_POINTS = 5
_STRETCHES_AT_ONCE = 2000
_MOST_EVENTS = 200_000


@dataclass(frozen=True, slots=True)
class Service:
    """What was done to one device since it was new. An outage that lasts still ends at infinity."""

    new_h: float
    proof_tests_h: Sequence[float] = ()
    partial_tests_h: Sequence[float] = ()
    renewals_h: Sequence[float] = ()
    outages_h: Sequence[tuple[float, float]] = ()

    @classmethod
    def as_designed(cls, element: Element, new_h: float, until_h: float) -> "Service":
        """With every test and overhaul on time."""

        def every(first_h: float, period_h: float | None) -> list[float]:
            count = (until_h + element.test_bypass_h - new_h - first_h) // period_h + 1 if period_h else 0
            if count > _MOST_EVENTS:
                raise MethodNotApplicable(f"{element.tag} has too many tests to follow. Check its intervals.")
            return (new_h + first_h + (period_h or 0) * np.arange(count)).tolist()

        return cls(
            new_h,
            every(element.first_test_h, element.test_interval_h),
            every(element.partial_interval_h or 0, element.partial_interval_h),
            every(element.life_h, element.life_h),
        )


@dataclass(frozen=True, slots=True)
class Course:
    """Q(t), stretch by stretch. `pfd` holds each stretch's first and last value."""

    sif: Sif
    edges_h: Array
    pfd: Array
    area_h: Array
    rises: Array
    switch_over: float

    @property
    def pfd_at_end(self) -> float:
        return float(self.pfd[-1, 1])

    @property
    def defeated_h(self) -> float:
        """For how long the SIF was certain to fail."""
        return float(np.diff(self.edges_h)[self.pfd[:, 0] >= 1].sum())

    def measures(self, since_h: float = -math.inf) -> Measures:
        """PFDavg and PFH from the start, or from one of the `marks_h`."""
        counted = self.edges_h[:-1] >= since_h
        hours = float(np.diff(self.edges_h)[counted].sum())
        pfh = max(float(self.rises[counted].sum()), 0.0) / hours + self.switch_over
        pfd_avg = min(float(self.area_h[counted].sum()) / hours, 1.0)
        return with_working_rate(self.sif, Measures(pfd_avg, pfh))


class _Calendar:
    """Stands in for an element's periodic `Schedule`."""

    def __init__(self, element: Element, service: Service) -> None:
        renewed = [service.new_h, *service.renewals_h]
        proved = [*renewed, *service.proof_tests_h]
        self.parts = [
            (1 - element.test_coverage, np.sort(renewed)),
            (element.test_coverage - element.partial_coverage, np.sort(proved)),
            (element.partial_coverage, np.sort([*proved, *service.partial_tests_h])),
        ]
        outages = list(service.outages_h)
        if element.test_bypass_h:
            outages += [(test_h - element.test_bypass_h, test_h) for test_h in service.proof_tests_h]
        self.down_h, self.up_h = np.sort(np.reshape(outages, (-1, 2)), axis=0).T
        self.events_h = np.concatenate((self.parts[-1][1], self.down_h, self.up_h))

    def age_h(self, start_h: Array, middle_h: Array) -> Array:
        age_h = np.zeros_like(start_h)
        for share, times_h in self.parts:
            if share:
                age_h += share * (start_h - times_h[np.searchsorted(times_h, middle_h, "right") - 1])
        return np.maximum(age_h, 0.0)

    def out(self, middle_h: Array) -> NDArray[np.bool_]:
        """More outages have begun than have ended."""
        return np.searchsorted(self.down_h, middle_h, "right") > np.searchsorted(self.up_h, middle_h, "right")


def follow(
    sif: Sif, services: Mapping[str, Service], start_h: float, end_h: float, marks_h: Sequence[float] = ()
) -> Course:
    """`services` has every tag of the SIF. A 1oo2D group is taken as its nearest fault tree."""
    if not max(service.new_h for service in services.values()) <= start_h < end_h:
        raise ValueError("The period must have a length, and begin when every device is in service.")
    switch_over = sum(map(switch_over_rate, diagnostic_groups(sif)))
    sif = nearest_tree(sif)
    tree = dangerous_tree(sif)
    calendars = {element.tag: _Calendar(element, services[element.tag]) for element in sif.elements}
    hazards: Any = Hazards(tree)
    hazards.schedules = calendars
    steps_h = np.arange(start_h, end_h, _LONGEST_STRETCH_H)
    times_h = np.concatenate([steps_h, (end_h, *marks_h), *(each.events_h for each in calendars.values())])
    edges_h = np.unique(np.clip(times_h, start_h, end_h))
    points, weights = gauss_rule(_GAUSS_POINTS)
    fractions = np.concatenate(((0.0, 1.0), points))[:, None]

    def top(hazard: Array) -> Array:
        return tree.diagram.probabilities(-np.expm1(-hazard))[tree.diagram.roots[0]]

    parts = []
    for first in range(0, len(edges_h) - 1, _STRETCHES_AT_ONCE):
        some_h = edges_h[first : first + _STRETCHES_AT_ONCE + 1]
        width_h = np.diff(some_h)
        middle_h = some_h[:-1] + width_h / 2
        # Events × points × stretches.
        hazard = hazards.at_start(some_h[:-1], middle_h) + hazards.rate[:, :, None] * (fractions * width_h)
        plain = top(hazard[:, :2])
        for number, (node, _, _) in enumerate(tree.events):
            if isinstance(node, Element) and len(calendars[node.tag].down_h):
                hazard[number][:, calendars[node.tag].out(middle_h)] = CERTAIN
        q = top(hazard)
        q[q > 1 - 1e-12] = 1.0
        # What is out cannot fail any further, and that must not pass for an improvement.
        parts.append((q[:2].T, weights @ q[2:] * width_h, np.maximum(q[1] - q[0], plain[1] - plain[0])))
    pfd, area_h, rises = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    return Course(sif, edges_h, pfd, area_h, rises, switch_over)
