"""A SIF as blocks in series, each a single element or a redundant group of like channels."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ..errors import MethodNotApplicable
from ..model import Element, Group, Node, Sif, elements_of
from ..wording import about, listed

Channel = tuple[Element, ...]
# Further data in which a method needs channels to agree.
Traits = Callable[[Element], tuple[float, ...]]


class Block(NamedTuple):
    """A redundant group and one of its like channels, or (with no group) a single element."""

    group: Group | None
    channel: Channel


def parts_in_series(node: Node) -> list[Node]:
    """The elements and redundant groups that must all work, each once."""
    return list({part.tag if isinstance(part, Element) else part: part for part in _parts(node)}.values())


def _parts(node: Node) -> Iterator[Node]:
    if isinstance(node, Element) or node.redundant:
        yield node
    else:
        for member in node.members:
            yield from _parts(member)


def block_of(part: Node, traits: Traits | None = None) -> Block:
    if isinstance(part, Element):
        return Block(None, (part,))
    if not all(map(is_chain, part.members)):
        raise MethodNotApplicable(
            f"{part.name} votes on groups that are redundant themselves; this method has one level of voting."
        )
    require_separate_channels(part)
    if not alike(part.members, _with_safe_detected if part.vote.diagnostic else traits):
        raise MethodNotApplicable(
            f"The channels of {part.name} differ in their failure rates, tests or repair times; "
            "this method needs like channels."
        )
    if part.vote.diagnostic and any(element.dd_trips for element in part.elements):
        raise MethodNotApplicable(
            f"{part.name} is 1oo2D, which switches over on a detected failure and does not trip."
        )
    return Block(part, channel_of(part.members[0]))


def about_1oo2d(sif: Sif, sentence: str) -> list[str]:
    """The sentence once for each comparison efficiency, with that for `{K}` and its groups for `{}`."""
    names: dict[float, list[str]] = {}
    for group in sif.groups:
        if group.vote.diagnostic:
            names.setdefault(group.comparison_efficiency, []).append(group.name)
    return [text for k in names for text in about(names[k], sentence.replace("{K}", f"{k:.12g}"))]


def is_chain(node: Node) -> bool:
    return isinstance(node, Element) or not any(group.redundant for group in node.groups())


def channel_of(node: Node) -> Channel:
    return tuple({element.tag: element for element in elements_of(node)}.values())


def require_separate_channels(group: Group) -> None:
    if group.shares_tags:
        uses = Counter(element.tag for member in group.members for element in channel_of(member))
        if shared := listed(tag for tag, count in uses.items() if count > 1):
            raise MethodNotApplicable(
                f"The channels of {group.name} share {shared}; this method needs separate channels."
            )


def refuse_fixed_pfd(group: Group) -> None:
    if any(element.pfd_fixed for element in group.elements):
        raise MethodNotApplicable(
            f"This method has no term for a fixed PFD inside a redundant group, as in {group.name}."
        )


def alike(channels: Iterable[Node], traits: Traits | None = None) -> bool:
    data = {
        tuple(sorted(_data(e) + (traits(e) if traits else ()) for e in channel_of(channel)))
        for channel in channels
    }
    # Equal rates entered in different units may differ in their last digit.
    return len(data) == 1 or len({tuple(sorted(map(_rounded, channel))) for channel in data}) == 1


def _rounded(values: tuple[float, ...]) -> tuple[float, ...]:
    return tuple(float(f"{value:.12g}") for value in values)


def _with_safe_detected(element: Element) -> tuple[float, ...]:
    return (element.lambda_sd,)


def _data(element: Element) -> tuple[float, ...]:
    return (
        element.lambda_du,
        element.lambda_dd_down,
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
