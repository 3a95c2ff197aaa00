"""Binary decision diagrams: exact probabilities for a fault tree whose events may repeat."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, TypeAlias

import numpy as np

from .errors import DocumentError
from .limits import MAX_DIAGRAM_STEPS
from .schedule import Array

# An event's number, or (k, inputs): true when at least k inputs are.
Gate: TypeAlias = "int | tuple[int, tuple[Gate, ...]]"
# (event, the node that follows if it has occurred, the node that follows if not)
Branch = tuple[int, int, int]

NEVER, ALWAYS = 0, 1
_LAST = 1 << 30


@dataclass(frozen=True)
class Diagram:
    """Nodes 0 and 1 are never and always; node i + 2 is `branches[i]`, and refers to lower nodes only."""

    branches: tuple[Branch, ...]
    roots: tuple[int, ...]

    def probabilities(self, q: Array) -> list[Any]:
        """Every node's probability, from the events' along the first axis of `q`.

        Only terms that are not negative are added, so the smallest probabilities keep their digits.
        """
        events = list(q)
        values: list[Any] = [0.0, 1.0]
        for event, high, low in self.branches:
            if low == NEVER:
                values.append(events[event] if high == ALWAYS else events[event] * values[high])
            else:
                value = values[high] - values[low]
                value *= events[event]
                value += values[low]
                values.append(value)
        return values

    def birnbaum(self, q: Array, values: list[Any]) -> Array:
        """For each event, the derivative of the first root's probability by the event's."""
        importance = np.zeros_like(q)
        reach: dict[int, Any] = {self.roots[0]: 1.0}
        for node in range(self.roots[0], ALWAYS, -1):
            if node not in reach:
                continue
            event, high, low = self.branches[node - 2]
            here = reach.pop(node)
            importance[event] += here * (values[high] - values[low])
            occurred = here * q[event]
            if high > ALWAYS:
                reach[high] = reach[high] + occurred if high in reach else occurred
            if low > ALWAYS:
                reach[low] = reach[low] + (here - occurred) if low in reach else here - occurred
        return np.maximum(importance, 0.0, out=importance)

    def cheapest_cuts(self, costs: Sequence[float]) -> list[float]:
        """For each root, the least total cost of events that make it true."""
        cheapest = [math.inf, 0.0]
        for event, high, low in self.branches:
            cheapest.append(min(costs[event] + cheapest[high], cheapest[low]))
        return [cheapest[root] for root in self.roots]

    @cached_property
    def minimal_cuts(self) -> Diagram:
        """The minimal cut sets, zero-suppressed: a path to 1 is a set, of the events on its high branches."""
        table = _Table()
        sets = [NEVER, ALWAYS]
        for event, high, low in self.branches:
            # In a coherent tree, a set needs the event exactly when it is not already a cut without it.
            sets.append(table.family(event, table.difference(sets[high], sets[low]), sets[low]))
        return table.extract([sets[root] for root in self.roots])


@lru_cache(maxsize=128)
def build_diagram(gates: tuple[Gate, ...]) -> Diagram:
    """One root for each gate. A plant has few shapes of SIF, so diagrams are kept."""
    table = _Table()
    return table.extract([table.gate(gate) for gate in gates])


class _Table:
    """Nodes under construction, each stored once."""

    def __init__(self) -> None:
        self.nodes: list[Branch] = [(_LAST, NEVER, NEVER), (_LAST, ALWAYS, ALWAYS)]
        self.numbers: dict[Branch, int] = {}
        self.known: dict[tuple[int, ...], int] = {}

    def node(self, branch: Branch) -> int:
        if branch not in self.numbers:
            self.numbers[branch] = len(self.nodes)
            self.nodes.append(branch)
        return self.numbers[branch]

    def remember(self, key: tuple[int, ...], node: int) -> int:
        if len(self.known) >= MAX_DIAGRAM_STEPS:
            raise DocumentError(
                "subsystems", "The shared tags link the groups in more ways than the limit allows."
            )
        self.known[key] = node
        return node

    def gate(self, gate: Gate) -> int:
        if isinstance(gate, int):
            return self.node((gate, ALWAYS, NEVER))
        k, inputs = gate
        at_least = [ALWAYS] + [NEVER] * k
        for still_to_come in reversed(range(len(inputs))):
            condition = self.gate(inputs[still_to_come])
            for count in range(k, max(k - still_to_come, 1) - 1, -1):
                at_least[count] = self.choose(condition, at_least[count - 1], at_least[count])
        return at_least[k]

    def choose(self, condition: int, then: int, otherwise: int) -> int:
        if condition == ALWAYS or then == otherwise:
            return then
        if condition == NEVER:
            return otherwise
        key = condition, then, otherwise
        if key in self.known:
            return self.known[key]
        event = min(self.nodes[node][0] for node in key)
        a, b, c = (self.nodes[node][1:] if self.nodes[node][0] == event else (node, node) for node in key)
        high, low = self.choose(a[0], b[0], c[0]), self.choose(a[1], b[1], c[1])
        return self.remember(key, high if high == low else self.node((event, high, low)))

    def family(self, event: int, high: int, low: int) -> int:
        return low if high == NEVER else self.node((event, high, low))

    def difference(self, sets: int, removed: int) -> int:
        if sets in (NEVER, removed):
            return NEVER
        if removed == NEVER:
            return sets
        key = sets, removed
        if key in self.known:
            return self.known[key]
        (event, high, low), (other, other_high, other_low) = self.nodes[sets], self.nodes[removed]
        if event > other:
            node = self.difference(sets, other_low)
        elif event < other:
            node = self.family(event, high, self.difference(low, removed))
        else:
            node = self.family(event, self.difference(high, other_high), self.difference(low, other_low))
        return self.remember(key, node)

    def extract(self, roots: list[int]) -> Diagram:
        """Drop the nodes that only served along the way."""
        used = set(roots)
        for node in range(len(self.nodes) - 1, ALWAYS, -1):
            if node in used:
                used.update(self.nodes[node][1:])
        order = sorted(used | {NEVER, ALWAYS})
        number = {node: index for index, node in enumerate(order)}
        branches = (self.nodes[node] for node in order[2:])
        return Diagram(
            tuple((event, number[high], number[low]) for event, high, low in branches),
            tuple(number[root] for root in roots),
        )
