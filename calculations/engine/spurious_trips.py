"""The spurious trip rate: Ye, "Deriving Spurious Trip Rate Formulae", equation 5, applied level by level.

SILcet and ISA-TR84.00.02-2002 print the rate of 3oo4 for 2oo4; Ye's form is the right one.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from .model import Element, Group, Node, Sif
from .old_rules import old_rules
from .tree.structure import Voting, build_tree


class Trip(NamedTuple):
    """How often something trips, per hour, and the probability that it stands tripped."""

    rate: float
    standing: float


@dataclass(frozen=True, slots=True)
class SpuriousTrips:
    rate: float
    subsystems: tuple[float, ...]
    tags_without_safe_rate: tuple[str, ...]


def spurious_trips(sif: Sif) -> SpuriousTrips:
    model = _Model(sif)
    return SpuriousTrips(
        rate=model.trip(sif.root).rate,
        subsystems=tuple(model.trip(subsystem).rate for subsystem in sif.subsystems),
        tags_without_safe_rate=tuple(
            dict.fromkeys(
                e.tag for e in _counted(sif.root) if isinstance(e, Element) and not e.gives_safe_rate
            )
        ),
    )


def channel_rate(node: Node, rate: Callable[[Element], float]) -> float:
    """The rate of which a common cause of trips takes the share β.

    m members trip a group, so it is the geometric mean of the m largest. A nested group gives the rate of
    its own channels: a shared cause trips those together, so their vote does not lower it.
    """
    if isinstance(node, Element):
        return rate(node)
    if not node.trips_on:
        return 0.0
    rates = [channel_rate(member, rate) for member in node.members]
    return sum(rates) if node.trips_on == 1 else geometric_mean(sorted(rates)[-node.trips_on :])


def geometric_mean(values: list[float]) -> float:
    return math.prod(value ** (1 / len(values)) for value in values)


def voted_trips(sif: Sif) -> list[Group]:
    """The groups that count towards the rate, and trip only on several members at once."""
    return [node for node in _counted(sif.root) if isinstance(node, Group) and node.trips_on > 1]


def common_cause_of_trips(sif: Sif, group: Group) -> Trip:
    return _Model(sif).common_cause(group)


def trip_rate(element: Element) -> float:
    return _revealed_rate(element) + element.lambda_su


def _revealed_rate(element: Element) -> float:
    return element.lambda_sd + (element.lambda_dd if element.dd_trips else 0.0)


def _counted(node: Node) -> Iterator[Node]:
    if isinstance(node, Element):
        yield node
    elif node.trips_on:
        yield node
        for member in node.members:
            yield from _counted(member)


def _voting(group: Group) -> Voting:
    return Voting(group.trips_on, group.beta_spurious if group.trips_on > 1 else 0.0, 0.0)


class _Model:
    def __init__(self, sif: Sif) -> None:
        self.mission_time_h = sif.mission_time_h
        self.latent = {e.tag for group in sif.groups if group.latent_safe_failures for e in group.elements}
        self.known: dict[int, Trip] = {}

    def trip(self, node: Node) -> Trip:
        if id(node) not in self.known:
            if isinstance(node, Element):
                rate, standing = self.element(node)
            elif not node.trips_on:
                rate, standing = 0.0, 0.0
            else:
                rate, standing = self.by_cut_sets(node) if node.shares_tags else self.by_members(node)
            self.known[id(node)] = Trip(rate, min(standing, 1.0))
        return self.known[id(node)]

    def element(self, element: Element) -> Trip:
        revealed = _revealed_rate(element)
        su_down_h = element.mttr_h
        if element.tag in self.latent:
            coverage, life_h = element.test_coverage, min(element.life_h, self.mission_time_h)
            su_down_h = (coverage * element.test_interval_h + (1 - coverage) * life_h) / 2
        return Trip(revealed + element.lambda_su, revealed * element.mttr_h + element.lambda_su * su_down_h)

    def common_cause(self, group: Group) -> Trip:
        """Before β."""
        if old_rules().mean_of_voted_trips:
            rates, standing = zip(*map(self.trip, group.members), strict=True)
            return Trip(geometric_mean(list(rates)), geometric_mean(list(standing)))
        return Trip(channel_rate(group, trip_rate), channel_rate(group, lambda e: self.trip(e).standing))

    def by_members(self, group: Group) -> Trip:
        m, beta, *_ = _voting(group)
        # standing[j] is the elementary symmetric polynomial e_j of the members so far; rate[j] its frequency.
        standing, rate = [1.0] + [0.0] * m, [0.0] * (m + 1)
        for member in group.members:
            w, p = self.trip(member)
            w, p = w * (1 - beta), p * (1 - beta)
            for j in range(m, 0, -1):
                rate[j] += w * standing[j - 1] + p * rate[j - 1]
                standing[j] += p * standing[j - 1]
        common = self.common_cause(group) if beta else Trip(0.0, 0.0)
        return Trip(rate[m] + beta * common.rate, standing[m] + beta * common.standing)

    def by_cut_sets(self, group: Group) -> Trip:
        """The same sum over minimal combinations, in which a shared tag trips once."""
        tree = build_tree(group, _voting)
        events = []
        for node, share, _ in tree.events:
            w, p = self.trip(node) if isinstance(node, Element) else self.common_cause(node)
            events.append((w * share, p * share))
        cuts = tree.diagram.minimal_cuts
        standing, rate = [0.0, 1.0], [0.0, 0.0]
        for event, high, low in cuts.branches:
            w, p = events[event]
            rate.append(w * standing[high] + p * rate[high] + rate[low])
            standing.append(p * standing[high] + standing[low])
        return Trip(rate[cuts.roots[0]], standing[cuts.roots[0]])
