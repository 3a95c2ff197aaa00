"""Each basic event's hazard H, where its probability is 1 − exp(−H).

Between two tests every effective age grows by an hour per hour. So within a stretch each hazard, that of
a common cause included, is a straight line: its value at the start, plus a constant rate times the time.
"""

from collections.abc import Mapping
from functools import partial

import numpy as np

from ...common_cause import combine, fixed_pfd_as_rate, hidden_hazard
from ...model import Element, Group, elements_of
from ...schedule import Array, Schedule
from ...tree.structure import FaultTree

# exp(−CERTAIN) is zero in floating point; unlike infinity, it can be multiplied by zero.
CERTAIN = 1e3


class Hazards:
    """Arrays run over events, then samples. `lambda_du` replaces the rates of the tags that it names."""

    def __init__(self, tree: FaultTree, lambda_du: Mapping[str, Array] | None = None) -> None:
        self.events, self.fixed_as_rate = tree.events, tree.fixed_as_rate
        elements = [event.node for event in tree.events if isinstance(event.node, Element)]
        self.schedules = {element.tag: Schedule.of(element) for element in elements}
        self.has_bypass = any(element.test_bypass_h for element in elements)
        self.by_tag = dict(zip(self.schedules, _terms(elements, lambda_du or {}), strict=True))

        terms = np.array(
            [combine(event.node, partial(self.terms, number)) for number, event in enumerate(tree.events)]
        )
        # A fixed PFD stays whole on its own tag, so that β can only add to it.
        terms *= np.array(
            [
                (share, share, share_d, share_d, share if isinstance(node, Group) else 1.0)
                for node, share, share_d in tree.events
            ]
        )[:, :, None]
        self.rate, repair_du, self.rate_dd, repair_dd, fixed = terms.transpose(1, 0, 2)
        switching = [
            (node.switch_over_down if isinstance(node, Group) else 0.0,) for node, _, _ in tree.events
        ]
        self.constant = np.log1p(repair_du + repair_dd + switching)
        if any(element.pfd_fixed for element in elements):
            with np.errstate(divide="ignore"):
                self.constant += np.minimum(-np.log1p(-np.minimum(fixed, 1.0)), CERTAIN)

    def at_start(self, start_h: Array, middle_h: Array) -> Array:
        """Events × samples × stretches, with no element bypassed."""
        ages = {schedule: schedule.age_h(start_h, middle_h) for schedule in set(self.schedules.values())}
        hazard = np.empty((*self.rate.shape, len(start_h)))
        for number, (node, _, _) in enumerate(self.events):
            own = {self.schedules[element.tag] for element in elements_of(node)}
            if len(own) == 1:
                np.multiply(self.rate[number, :, None], ages[own.pop()], out=hazard[number])
            else:
                hazard[number] = self.hidden_in_group(number, ages)
        hazard += self.constant[:, :, None]
        return hazard

    def hidden_in_group(self, number: int, ages: Mapping[Schedule, Array]) -> Array:
        """The hazard of a common cause over unlike schedules."""
        node, share, _ = self.events[number]
        by_tag = {element.tag: ages[self.schedules[element.tag]] for element in elements_of(node)}
        return share * hidden_hazard(node, lambda element: self.terms(number, element)[0], by_tag)

    def terms(self, number: int, element: Element) -> Array:
        """An element's rows of `_terms`, as they count in this event."""
        terms = self.by_tag[element.tag]
        if number not in self.fixed_as_rate:
            return terms
        rate = fixed_pfd_as_rate(element)
        return terms + np.array([rate, rate * element.mrt_h, 0.0, 0.0, -element.pfd_fixed])[:, None]

    def with_bypasses(self, hazard: Array, middle_h: Array) -> Array:
        hazard = hazard.copy()
        for number, (node, _, _) in enumerate(self.events):
            if isinstance(node, Element) and node.test_bypass_h:
                hazard[number][:, self.schedules[node.tag].bypassed(middle_h)] = CERTAIN
        return hazard


def _terms(elements: list[Element], lambda_du: Mapping[str, Array]) -> Array:
    """Elements × (λDU, λDU·MRT, λDD, λDD·MTTR, fixed PFD) × samples."""
    terms = np.array(
        [
            (e.lambda_du, e.lambda_du * e.mrt_h, e.lambda_dd_down, e.lambda_dd_down * e.mttr_h, e.pfd_fixed)
            for e in elements
        ]
    )[:, :, None]
    if lambda_du:
        terms = terms.repeat(len(next(iter(lambda_du.values()))), axis=2)
        for row, element in zip(terms, elements, strict=True):
            if element.tag in lambda_du:
                row[0] = lambda_du[element.tag]
                row[1] = row[0] * element.mrt_h
    return terms
