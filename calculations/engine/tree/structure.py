"""A group as a fault tree: one basic event for each tag and for each common cause."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from ..beta_scaling import scaled_betas
from ..common_cause import takes_fixed_pfd_as_rate
from ..diagram import Diagram, Gate, build_diagram
from ..model import Element, Group, Node, Sif, elements_of


class Voting(NamedTuple):
    """How many members bring a group's event about (0: it never occurs), and its common-cause shares."""

    k: int
    beta: float
    beta_d: float
    switch_over_down: float = 0.0

    @property
    def has_common_cause(self) -> bool:
        return bool(self.beta or self.beta_d or self.switch_over_down)


class Event(NamedTuple):
    """A tag's own failure, or a group's common cause, with its shares of λDU and λDD."""

    node: Node
    share: float
    share_d: float


@dataclass(frozen=True)
class FaultTree:
    """`gates` holds the whole tree, then each member of the top group; their numbers index `events`."""

    events: tuple[Event, ...]
    gates: tuple[Gate, ...]
    # The common causes, by number, that count a fixed PFD as a rate.
    fixed_as_rate: frozenset[int] = frozenset()

    @cached_property
    def diagram(self) -> Diagram:
        return build_diagram(self.gates)


def dangerous_tree(sif: Sif) -> FaultTree:
    """The SIF fails on demand. The gates after the first are its subsystems."""
    tree = build_tree(
        sif.root,
        lambda g: Voting(g.failures_to_defeat, *scaled_betas(g, sif.beta_scaling), g.switch_over_down),
    )
    as_rate = frozenset(
        number
        for number, (node, _, _) in enumerate(tree.events)
        if isinstance(node, Group) and takes_fixed_pfd_as_rate(node, sif.mission_time_h)
    )
    return replace(tree, fixed_as_rate=as_rate) if as_rate else tree


def build_tree(top: Group, voting: Callable[[Group], Voting]) -> FaultTree:
    builder = _SharingBuilder(top, voting) if top.shares_tags else _Builder(voting)
    gate, members = builder.group(top, ())
    return FaultTree(tuple(builder.events), (gate, *members))


class _Builder:
    def __init__(self, voting: Callable[[Group], Voting]) -> None:
        self.voting = voting
        self.events: list[Event] = []

    def gate(self, node: Node, above: tuple[Group, ...]) -> Gate:
        return self.event(node, above, 1.0, 1.0) if isinstance(node, Element) else self.group(node, above)[0]

    def group(self, group: Group, above: tuple[Group, ...]) -> tuple[Gate, tuple[Gate, ...]]:
        k, beta, beta_d, _ = voting = self.voting(group)
        if k == 0:
            return (1, ()), ()
        if not voting.has_common_cause:
            members = tuple(self.gate(member, above) for member in group.members)
            return (k, members), members
        common_cause = self.event(group, above, beta, beta_d)
        members = tuple(self.gate(member, (*above, group)) for member in group.members)
        return (1, (common_cause, (k, members))), members

    def event(self, node: Node, above: tuple[Group, ...], share: float, share_d: float) -> int:
        """`above` holds the groups whose common causes take their part of this event's rates."""
        for group in above:
            _, beta, beta_d, _ = self.voting(group)
            share, share_d = share * (1 - beta), share_d * (1 - beta_d)
        return self.add(Event(node, share, share_d))

    def add(self, event: Event) -> int:
        self.events.append(event)
        return len(self.events) - 1


class _SharingBuilder(_Builder):
    """For a tree that uses tags more than once, where independent copies would flatter the result."""

    def __init__(self, top: Group, voting: Callable[[Group], Voting]) -> None:
        super().__init__(voting)
        self.identities: dict[int, int] = {}
        self.shapes: dict[Hashable, int] = {}
        self.numbers: dict[int, int] = {}
        self.uses = Counter(element.tag for element in top.elements)
        self.copies = Counter(self.identity(group) for group in top.groups() if len(group.members) > 1)
        # The common cause of these groups brings the top event about alone, so needs no following up.
        self.decisive = {self.identity(group) for group in self.decisive_groups(top)}
        self.causes: dict[int, dict[int, Group]] = defaultdict(dict)
        for group in self.live_groups(top):
            if voting(group).has_common_cause and self.identity(group) not in self.decisive:
                for channel in self.channels(group):
                    self.causes[self.identity(channel)].setdefault(self.identity(group), group)

    def identity(self, node: Node) -> int:
        """Equal for the same devices voted the same way, whatever the names and the order."""
        if id(node) not in self.identities:
            if isinstance(node, Element):
                identity = self.shapes.setdefault(node.tag, len(self.shapes))
            elif len(node.members) == 1 and self.voting(node).k:
                identity = self.identity(node.members[0])
            else:
                shape = self.voting(node), tuple(sorted(self.identity(member) for member in node.members))
                identity = self.shapes.setdefault(shape, len(self.shapes))
            self.identities[id(node)] = identity
        return self.identities[id(node)]

    def live_groups(self, node: Node) -> Iterator[Group]:
        if isinstance(node, Group) and self.voting(node).k:
            yield node
            for member in node.members:
                yield from self.live_groups(member)

    def decisive_groups(self, node: Node) -> Iterator[Group]:
        if isinstance(node, Group):
            yield node
            if self.voting(node).k == 1:
                for member in node.members:
                    yield from self.decisive_groups(member)

    def channels(self, group: Group) -> Iterator[Node]:
        """What a common cause is sure to have failed: of a chain, the whole but no particular part."""
        for member in group.members:
            yield member
            if isinstance(member, Group) and (self.voting(member).k > 1 or len(member.members) == 1):
                yield from self.channels(member)

    def gate(self, node: Node, above: tuple[Group, ...]) -> Gate:
        """A common cause fails its channels wherever else they are used."""
        gate = super().gate(node, above)
        if isinstance(node, Group) and not self.voting(node).k:
            return gate
        enclosing = {self.identity(group) for group in above}
        causes = self.causes.get(self.identity(node), {})
        others = [self.add(Event(group, 0.0, 0.0)) for key, group in causes.items() if key not in enclosing]
        return (1, (*others, gate)) if others else gate

    def event(self, node: Node, above: tuple[Group, ...], share: float, share_d: float) -> int:
        shared = [element for element in elements_of(node) if self.uses[element.tag] > 1]
        above = tuple(group for group in above if all(self.stands_in_for(group, e) for e in shared))
        return super().event(node, above, share, share_d)

    def stands_in_for(self, group: Group, element: Element) -> bool:
        """Whether the group's common cause does all the harm that the element's own failure would."""
        key = self.identity(group)
        channels = [m for m in group.members if any(other.tag == element.tag for other in elements_of(m))]
        if len(channels) > 1 and not all(self.in_series(element, member) for member in group.members):
            # A device that serves only some of the channels is no part of what they all have in common.
            return False
        inside = sum(other.tag == element.tag for other in group.elements) * self.copies[key]
        return (
            key in self.decisive
            or key in self.causes.get(self.identity(element), {})
            or inside == self.uses[element.tag]
        )

    def in_series(self, element: Element, node: Node) -> bool:
        if isinstance(node, Element):
            return node.tag == element.tag
        return self.voting(node).k == 1 and any(self.in_series(element, member) for member in node.members)

    def add(self, event: Event) -> int:
        """A repeated event is one event, with its largest share."""
        key = self.identity(event.node)
        if key not in self.numbers:
            self.numbers[key] = super().add(event)
        number = self.numbers[key]
        known = self.events[number]
        self.events[number] = Event(
            known.node, max(known.share, event.share), max(known.share_d, event.share_d)
        )
        return number
