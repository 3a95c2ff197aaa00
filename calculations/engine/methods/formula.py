"""What the closed-form methods have in common: a SIF as a sum of blocks of like channels."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ..errors import MethodNotApplicable
from ..model import Element, Group, Node, Sif, elements_of
from ..wording import about, listed
from .base import Figures, Measures

Channel = tuple[Element, ...]

# Above this, 1 − exp(−λt) is no longer close to λt.
_LINEAR_LIMIT = 0.2


@dataclass(frozen=True, slots=True)
class Block:
    """A redundant group and one of its like channels, or (with no group) a single element."""

    group: Group | None
    channel: Channel


def add_up(sif: Sif, formula: Callable[[Block], tuple[float, float]]) -> Figures:
    """Apply a formula for PFDavg and PFH to every block, and add the results."""
    subsystems = []
    for subsystem in sif.subsystems:
        parts = [formula(block) for block in dict.fromkeys(blocks(subsystem))]
        subsystems.append((sum(pfd for pfd, _ in parts), sum(pfh for _, pfh in parts)))
    return Figures(
        total=Measures(min(sum(pfd for pfd, _ in subsystems), 1.0), sum(pfh for _, pfh in subsystems)),
        subsystems=tuple(Measures(min(pfd, 1.0), pfh) for pfd, pfh in subsystems),
        warnings=tuple(_warnings(sif)),
    )


def blocks(node: Node) -> Iterator[Block]:
    """The parts that must all work."""
    if isinstance(node, Element):
        yield Block(None, (node,))
    elif node.redundant:
        yield Block(node, _like_channel(node))
    else:
        for member in node.members:
            yield from blocks(member)


def hidden_h(element: Element, mission_time_h: float) -> float:
    """The interval at which a DU failure is found, averaged over the kinds of test: C·T + (1 − C)·L."""
    interval_h = element.test_interval_h
    partial_h = min(element.partial_interval_h or interval_h, interval_h)
    # A life under one interval must not make a poorer test look better.
    life_h = max(min(element.life_h, mission_time_h), interval_h)
    return (
        element.partial_coverage * partial_h
        + (element.test_coverage - element.partial_coverage) * interval_h
        + (1 - element.test_coverage) * life_h
    )


def refuse(reason: str) -> MethodNotApplicable:
    return MethodNotApplicable(f"{reason} The time-dependent method has no such limit, except for 1oo2D.")


def _like_channel(group: Group) -> Channel:
    if any(inner.redundant for inner in group.groups() if inner is not group):
        raise refuse(
            f"{group.name} votes on groups that are redundant themselves; the formula has one level."
        )
    channels = [tuple(dict.fromkeys(elements_of(member))) for member in group.members]
    uses = Counter(element.tag for channel in channels for element in channel)
    if shared := listed(tag for tag, count in uses.items() if count > 1):
        raise refuse(f"The channels of {group.name} share {shared}; the formula needs separate channels.")
    data = [sorted(_data(element, group) for element in channel) for channel in channels]
    if any(other != data[0] for other in data):
        raise refuse(
            f"The channels of {group.name} differ in their failure rates, tests or repair times; "
            "the formula needs like channels."
        )
    return channels[0]


def _data(element: Element, group: Group) -> tuple[float, ...]:
    values = (
        element.lambda_du,
        element.lambda_dd_down,
        element.lambda_sd if group.vote.diagnostic else 0.0,
        element.mttr_h,
        element.mrt_h,
        element.test_interval_h,
        element.test_coverage,
        element.life_h,
        element.partial_interval_h or 0.0,
        element.partial_coverage,
        element.test_bypass_h,
        element.pfd_fixed,
    )
    # Equal rates entered in different units may differ in their last digit.
    return tuple(float(f"{value:.12g}") for value in values)


def _warnings(sif: Sif) -> list[str]:
    channels = (block.channel for block in blocks(sif.root))
    return about(
        (
            element.tag
            for channel in channels
            if sum(part.lambda_du * hidden_h(part, sif.mission_time_h) for part in channel) > _LINEAR_LIMIT
            for element in channel
        ),
        f"λDU·T is above {_LINEAR_LIMIT} for {{}}, with T weighted by test coverage. The formulas hold only "
        "for small values: use the time-dependent method.",
    )
