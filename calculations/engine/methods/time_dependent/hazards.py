"""Each basic event's hazard H, where its probability is 1 − exp(−H).

Between two tests every effective age grows by an hour per hour. So within a stretch each hazard, that of
a common cause included, is a straight line: its value at the start, plus a constant rate times the time.
"""

from collections.abc import Callable, Mapping
from functools import reduce

import numpy as np

from ...model import Element, Group, Node, elements_of
from ...schedule import Array, Schedule
from ...tree.structure import FaultTree

# exp(−CERTAIN) is zero in floating point; unlike infinity, it can be multiplied by zero.
CERTAIN = 1e3


def combine(node: Node, value: Callable[[Element], Array]) -> Array:
    """The sum along a chain, and the geometric mean across redundant channels."""
    if isinstance(node, Element):
        return value(node)
    parts = (combine(member, value) for member in node.members)
    if node.redundant:
        return reduce(np.multiply, (part ** (1 / len(node.members)) for part in parts))
    return reduce(np.add, parts)


class Hazards:
    """Arrays run over events, then samples. `lambda_du` replaces the rates of the tags that it names."""

    def __init__(self, tree: FaultTree, lambda_du: Mapping[str, Array] | None = None) -> None:
        self.events = tree.events
        elements = [event.node for event in tree.events if isinstance(event.node, Element)]
        self.schedules = {element.tag: Schedule.of(element) for element in elements}
        self.has_bypass = any(element.test_bypass_h for element in elements)
        self.terms = dict(zip(self.schedules, _terms(elements, lambda_du or {}), strict=True))

        terms = np.array(
            [combine(event.node, lambda element: self.terms[element.tag]) for event in tree.events]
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
        for number, (node, share, _) in enumerate(self.events):
            own = {self.schedules[element.tag] for element in elements_of(node)}
            if len(own) == 1:
                np.multiply(self.rate[number, :, None], ages[own.pop()], out=hazard[number])
            else:
                hazard[number] = share * self.hidden_in_every_channel(node, {key: ages[key] for key in own})
        hazard += self.constant[:, :, None]
        return hazard

    def hidden_in_every_channel(self, group: Node, ages: dict[Schedule, Array]) -> Array:
        """∫Λ(s)ds, where Λ(s) is the rate of failures s hours ago still hidden. It steps at each age."""
        steps = np.sort(list(ages.values()), axis=0)
        widths = steps.copy()
        widths[1:] -= steps[:-1]
        still_hidden = combine(
            group, lambda e: self.terms[e.tag][0, :, None, None] * (ages[self.schedules[e.tag]] >= steps)
        )
        return (still_hidden * widths).sum(axis=1)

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
