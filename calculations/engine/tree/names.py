"""The fault tree with the SIF's own names on its gates and events."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ..diagram import Gate
from ..model import Element, Node, Sif
from .structure import Event, FaultTree


class EventName(NamedTuple):
    """`kind` is `tag` or `common_cause`."""

    kind: str
    name: str


class NamedGate(NamedTuple):
    """True when at least k inputs are. An input that is a number is an event."""

    name: str
    k: int
    inputs: tuple[NamedGate | int, ...]
    gate: Gate

    @property
    def connective(self) -> str:
        if self.k == 1:
            return "or"
        return "and" if self.k == len(self.inputs) else "atleast"

    def gates(self) -> Iterator[NamedGate]:
        """This gate and every gate below it."""
        yield self
        for below in self.inputs:
            if isinstance(below, NamedGate):
                yield from below.gates()


def event_name(event: Event) -> EventName:
    if isinstance(event.node, Element):
        return EventName("tag", event.node.tag)
    return EventName("common_cause", event.node.name)


def named_tree(sif: Sif, tree: FaultTree) -> NamedGate:
    def is_common_cause(gate: Gate) -> bool:
        return isinstance(gate, int) and event_name(tree.events[gate]).kind == "common_cause"

    def named(node: Node, gate: Gate, suffix: str = "") -> NamedGate | int:
        if isinstance(gate, int):
            return gate
        k, inputs = gate
        name = (node.tag if isinstance(node, Element) else node.name) + suffix
        if is_common_cause(inputs[0]):
            # Common causes come first, and the last input is the node failing without them.
            below = [named(node, each, ", independent failures") for each in inputs]
        else:
            assert not isinstance(node, Element)
            below = [named(member, each) for member, each in zip(node.members, inputs, strict=True)]
        return NamedGate(name, k, tuple(below), gate)

    top = named(sif.root, tree.gates[0])
    assert isinstance(top, NamedGate)
    return top
