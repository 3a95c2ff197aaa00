"""A SIF as independent blocks in series, whose figures add up closely enough to steer a search."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..errors import MethodNotApplicable
from ..methods import get_method
from ..methods.channels import parts_in_series
from ..model import Element, Group, Node, Target, elements_of
from ..spurious_trips import spurious_trips
from .goal import TRIPS, Goal, additive
from .units import Unit, connected

Choice = tuple[float, ...]
Figures = dict[str, float]


class Memory:
    """Plants repeat their designs, and channels mirror each other: each shape is calculated once."""

    def __init__(self) -> None:
        self.numbers: dict[Hashable, int] = {}
        self.figures: dict[tuple[int, int], Figures] = {}

    def number(self, key: Hashable) -> int:
        return self.numbers.setdefault(key, len(self.numbers))


class Block:
    """A `Choice` gives an option for each of its `units`."""

    def __init__(
        self, goal: Goal, nodes: Sequence[Node], unit_of: Mapping[str, Unit], memory: Memory
    ) -> None:
        self.goal, self.memory, self.trips = goal, memory, TRIPS in goal.limits
        self.root = replace(goal.sif.root, members=tuple(nodes))
        self.units = tuple(dict.fromkeys(unit_of[element.tag] for element in self.root.elements))
        self._place = {e.tag: self.units.index(unit_of[e.tag]) for e in self.root.elements}
        self._staggered = {tag.name for unit in self.units for tag in unit.tags if tag.staggered}
        every: list[Node] = [*self.root.elements, *self.root.groups()]
        self._kind = {id(node): memory.number(self._data(node)) for node in every}
        unused: dict[str, Any] = dict.fromkeys(
            ("demand_rate_per_y", "response_time_s", "process_safety_time_s")
        )
        settings = replace(goal.sif, name="", subsystems=(), target=Target(), **unused)
        self._setting = memory.number((settings, goal.case.method, self.trips))
        self._known: dict[Choice, Figures] = {}

    @property
    def design(self) -> tuple[int, int]:
        """The same for blocks that differ only in their intervals."""
        return self._setting, self._shape(self.root, (1.0,) * len(self.units))

    def teams(self) -> list[tuple[int, ...]]:
        """The places of units that are worth moving as one: like devices, each channel, and all."""
        alike: dict[int, set[int]] = {}
        for element in self.root.elements:
            alike.setdefault(self._kind[id(element)], set()).add(self._place[element.tag])
        channels = ({self._place[e.tag] for e in group.elements} for group in self.root.groups())
        return list(
            dict.fromkeys(tuple(sorted(team)) for team in (*alike.values(), *channels) if len(team) > 1)
        )

    def figures(self, choice: Choice) -> Figures:
        if choice not in self._known:
            key = self._setting, self._shape(self.root, choice)
            if key not in self.memory.figures:
                self.memory.figures[key] = self._calculate(choice)
            self._known[choice] = self.memory.figures[key]
        return self._known[choice]

    def _data(self, node: Node) -> Hashable:
        if isinstance(node, Group):
            return replace(node, name="", role=None, members=())
        first_test_h = node.first_test_h if node.tag in self._staggered else 0.0
        # A tag that is used twice is not like any other.
        tag = node.tag if self.root.shares_tags else ""
        return replace(node, tag=tag, test_interval_h=0.0, first_test_h=first_test_h, record=None)

    def _shape(self, node: Node, choice: Choice) -> int:
        if isinstance(node, Element):
            return self.memory.number(
                (self._kind[id(node)], choice[self._place[node.tag]] or node.test_interval_h)
            )
        members = sorted([self._shape(member, choice) for member in node.members])
        return self.memory.number((self._kind[id(node)], tuple(members)))

    def _with(self, node: Node, choice: Choice) -> Node:
        if isinstance(node, Group):
            return replace(node, members=tuple(self._with(member, choice) for member in node.members))
        interval_h = choice[self._place[node.tag]] or node.test_interval_h
        first_test_h = node.first_test_h if node.tag in self._staggered else interval_h
        return replace(node, test_interval_h=interval_h, first_test_h=first_test_h)

    def _calculate(self, choice: Choice) -> Figures:
        members = (self._with(member, choice) for member in self.root.members)
        groups = tuple(m if isinstance(m, Group) else replace(self.root, members=(m,)) for m in members)
        sif = replace(self.goal.sif, subsystems=groups)
        try:
            found = get_method(self.goal.case.method).evaluate(sif)
        except MethodNotApplicable:
            return dict.fromkeys(("pfd_avg", "pfh", TRIPS), math.inf)
        figures = {name: additive(name, getattr(found.total, name)) for name in ("pfd_avg", "pfh")}
        return figures | ({TRIPS: (found.trips or spurious_trips(sif)).rate} if self.trips else {})


def blocks_of(goal: Goal, unit_of: Mapping[str, Unit], memory: Memory) -> list[Block]:
    # Trip rates add up only from one subsystem to the next.
    parts = list(goal.sif.subsystems) if TRIPS in goal.limits else parts_in_series(goal.sif.root)
    links = [[unit_of[element.tag] for element in elements_of(part)] for part in parts]
    # Bypasses at the same moment overlap, so they are far from adding up.
    bypasses = [["bypass"] * any(element.test_bypass_h for element in elements_of(part)) for part in parts]
    joined = [(*own, *bypass) for own, bypass in zip(links, bypasses, strict=True)]
    return [Block(goal, nodes, unit_of, memory) for nodes in connected(parts, joined)]
