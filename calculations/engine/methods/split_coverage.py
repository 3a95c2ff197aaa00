"""Covered and uncovered failures as separate terms: "Formulas SILcet 4.0", sections 4, 5.2 and 6.4."""

import itertools
import math
from collections.abc import Iterator

from ..common_cause import channels_in_mean
from ..errors import MethodNotApplicable
from ..model import Element, Group, Node, Sif
from ..old_rules import old_rules
from ..wording import about
from . import iec61508
from .base import Method
from .channels import Channel, alike, block_of, channel_of, is_chain, require_separate_channels
from .formula import (
    PFD,
    PFH,
    Terms,
    add_up,
    common_assumptions,
    fill_sheets,
    in_series,
    refuse_constant_terms,
)
from .sheet import Sheet
from .terms import Term, geometric_mean, product, total

_MOST_PRODUCTS = 70


def _exposures(sheet: Sheet, node: Node, channel: Channel) -> list[Term]:
    """C·λDU·T and (1 − C)·λDU·L of a channel."""
    owner = channel[0] if len(channel) == 1 else node
    return [
        sheet.let("x_T", owner, total(sheet.du(e) * sheet.covered_h(e) for e in channel)),
        sheet.let("x_L", owner, total(sheet.du(e) * sheet.uncovered_h(e) for e in channel)),
    ]


def _votes(node: Node, vote: str) -> bool:
    return isinstance(node, Group) and str(node.vote) == vote


def _below(group: Group) -> list[Node]:
    return [node for member in group.members if isinstance(member, Group) for node in member.members]


def _like_legs(group: Group, vote: str) -> bool:
    return (
        all(_votes(member, vote) for member in group.members)
        and not group.shares_tags
        and all(map(is_chain, _below(group)))
        and alike(_below(group))
    )


def _is_k_by_1oo2(group: Group) -> bool:
    betas = {member.beta for member in group.members if isinstance(member, Group)}
    return group.vote.m == len(group.members) > 1 and len(betas) == 1 and _like_legs(group, "1oo2")


def _parts(node: Node) -> Iterator[Node]:
    if isinstance(node, Element) or node.redundant or _is_k_by_1oo2(node):
        yield node
    else:
        for member in node.members:
            yield from _parts(member)


def _average(sheet: Sheet, node: Node) -> Terms:
    return in_series(sheet, list(dict.fromkeys(_parts(node))), _part)


def _part(sheet: Sheet, node: Node) -> Terms:
    if isinstance(node, Element):
        hidden = total(_exposures(sheet, node, (node,))) / 2
        pfd = total((hidden, sheet.detected_down(node), sheet.bypassed(node), sheet.fixed(node)))
        return {PFD: pfd, PFH: sheet.du(node)}
    refuse_constant_terms(node)
    require_separate_channels(node)
    if node.vote.diagnostic:
        return iec61508.voted(sheet, node, block_of(node).channel)
    if not node.redundant:
        _, pair, *_ = node.groups()
        return {PFD: _like(sheet, pair, len(node.members))}
    if _votes(node, "1oo2") and _like_legs(node, "2oo2"):
        return {PFD: _two_2oo2_in_series(sheet, node)}
    if all(map(is_chain, node.members)):
        if alike(node.members):
            pfd = _like(sheet, node, math.comb(len(node.members), node.failures_to_defeat))
            return {PFD: pfd, PFH: iec61508.voted(sheet, node, channel_of(node.members[0]))[PFH]}
        if _votes(node, "1oo2"):
            return {PFD: _diverse_pair(sheet, node)}
    return {PFD: _by_averages(sheet, node)}


def _like(sheet: Sheet, group: Group, ways: int) -> Term:
    k, beta = group.failures_to_defeat, sheet.beta(group)
    exposures = _exposures(sheet, group, channel_of(group.members[0]))
    return ways * total(((1 - beta) * x) ** k for x in exposures) / (k + 1) + beta * total(exposures) / 2


def _two_2oo2_in_series(sheet: Sheet, group: Group) -> Term:
    beta, channel = sheet.beta(group), channel_of(_below(group)[0])
    hidden = total(_exposures(sheet, group, channel))
    return ((1 - beta) * (hidden + 2 * total(map(sheet.detected_down, channel)))) ** 2 + beta * hidden / 2


def _diverse_pair(sheet: Sheet, group: Group) -> Term:
    beta = sheet.beta(group)
    pairs = list(
        zip(*(_exposures(sheet, member, channel_of(member)) for member in group.members), strict=True)
    )
    common = total(geometric_mean(list(pair)) for pair in pairs)
    return (1 - beta) ** 2 * total(map(product, pairs)) / 3 + beta * common / 2


def _by_averages(sheet: Sheet, group: Group) -> Term:
    if math.comb(len(group.members), group.failures_to_defeat) > _MOST_PRODUCTS:
        raise MethodNotApplicable(
            f"{group.name} has too many unlike members to be combined by their averages."
        )
    averages = [sheet.let(PFD, member, _average(sheet, member)[PFD]) for member in group.members]
    independent = total(map(product, itertools.combinations(averages, group.failures_to_defeat)))
    if not old_rules().below_fewest_channels:
        independent = max((independent, *_fewest_channels(sheet, group)), key=lambda term: term.value)
    return independent + sheet.beta(group) * _common_exposure(sheet, group) / 2


def _fewest_channels(sheet: Sheet, group: Group) -> Iterator[Term]:
    """The independent term of each k channels as a 1ook group, where that has a formula of its own.

    A product of averages is lower, and would make the whole group look better than those channels alone.
    """
    k = group.failures_to_defeat
    for channels in itertools.combinations(filter(is_chain, group.members), k):
        if k == 2 or alike(channels):
            parts = zip(*(_exposures(sheet, each, channel_of(each)) for each in channels), strict=True)
            yield (1 - sheet.beta(group)) ** k * total(map(product, parts)) / (k + 1)


def _common_exposure(sheet: Sheet, node: Node) -> Term:
    """SILcet has the user enter this rate. Here it is summed along chains, and averaged as in `combine`."""
    if isinstance(node, Element):
        return total(_exposures(sheet, node, (node,)))
    parts = [_common_exposure(sheet, member) for member in node.members]
    if not node.redundant:
        return sheet.let("x_common", node, total(parts))
    while len(parts) > channels_in_mean(node):
        parts.remove(min(parts, key=lambda part: part.value))
    return sheet.let("x_common", node, geometric_mean(parts))


def sheets(sif: Sif) -> list[Sheet]:
    return fill_sheets(sif, _average)


def assumptions(sif: Sif) -> list[str]:
    return [
        "The equations of SILcet 4.0 are applied to each subsystem, and the results are added. They leave "
        "out a covered failure in one channel together with an uncovered one in another, repair after a "
        "proof test, and most repair time in redundant groups. PFH is that of IEC 61508-6.",
        *about(
            (g.name for g in sif.groups if g.redundant and not all(map(is_chain, g.members))),
            "The members of {} are combined by their average PFDs, which understates their joint failure.",
        ),
        *about(
            (g.name for g in sif.groups if g.redundant and g.beta and g.vote.m != 1 and not alike(g.members)),
            "The common cause of {} is β times the geometric mean of its k worst channels, where k failed "
            "channels defeat it.",
        ),
        *about(
            (g.name for g in sif.groups if g.redundant and g.vote.m != 1 and not alike(g.members)),
            "Where k channels of {} have a larger independent term as a 1ook group of their own, that term "
            "is used. This goes beyond SILcet.",
        ),
        *about(
            (g.name for g in sif.groups if _is_k_by_1oo2(g) or (_votes(g, "1oo2") and _like_legs(g, "2oo2"))),
            "One common cause, at the rate of one device, is counted for the whole of {}.",
        ),
        *common_assumptions(sif),
        *iec61508.diagnostic_assumptions(sif),
    ]


METHOD = Method(
    "split_coverage",
    "Split-coverage formulas (SILcet)",
    lambda sif: add_up(sif, sheets(sif)),
    assumptions,
    sheets,
)
