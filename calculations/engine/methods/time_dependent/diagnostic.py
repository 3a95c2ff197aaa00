"""1oo2D groups: solved by the Markov model where it applies, and otherwise as the nearest fault tree."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...common_cause import combine
from ...errors import MethodNotApplicable
from ...model import Element, Group, Node, Sif, elements_of
from ...vote import Vote
from ...wording import listed
from ..base import Figures, Measures
from ..channels import channel_of, parts_in_series
from ..markov.channel import model_of
from ..markov.mission import solve


def diagnostic_groups(within: Sif | Group) -> list[Group]:
    groups = within.groups if isinstance(within, Sif) else within.groups()
    return list(dict.fromkeys(group for group in groups if group.vote.diagnostic))


def why_no_chain(sif: Sif) -> str | None:
    """The Markov model needs each 1oo2D group to be independent of the rest, and in series with it."""
    parts = parts_in_series(sif.root)
    for group in diagnostic_groups(sif):
        if any(group in list(outer.groups())[1:] for outer in sif.groups if outer.redundant):
            return f"{group.name} lies inside another redundant group."
        others = {element.tag for part in parts if part != group for element in elements_of(part)}
        if shared := listed(element.tag for element in group.elements if element.tag in others):
            return f"{group.name} shares {shared} with the rest of the SIF."
        try:
            model_of(group, sif)
        except MethodNotApplicable as error:
            return str(error)
    return None


def switch_over_rate(group: Group) -> float:
    """(1 − K)·λDD of each channel: how often a detected failure defeats the group."""
    detected = sum(element.lambda_dd for member in group.members for element in channel_of(member))
    return (1 - group.comparison_efficiency) * detected


def with_diagnostic_groups(sif: Sif, evaluate: Callable[[Sif], Figures]) -> Figures:
    """The fault tree's figures, in series with the chains' or else with the rate of failed switch-overs."""
    nodes = (sif.root, *sif.subsystems)
    if why_no_chain(sif):
        rest, bypassed_h = evaluate(nearest_tree(sif)), 0.0
        means = np.outer([sum(map(switch_over_rate, diagnostic_groups(n))) for n in nodes], (0, 1, 1))
    else:
        means, bypassed_h = solve(sif, [[*diagnostic_groups(node)] for node in nodes])
        rest = evaluate(_rewritten(sif, _never_fails, lambda group: replace(group, vote=Vote(1, 2))))
    total, *subsystems = (
        Measures(min(tree.pfd_avg + (1 - tree.pfd_avg) * pfd, 1.0), (tree.pfh or 0.0) + pfh)
        for tree, (pfd, pfh, _) in zip((rest.total, *rest.subsystems), means.tolist(), strict=True)
    )
    return Figures(
        total,
        tuple(subsystems),
        (rest.pfh_without_safe_state or 0.0) + float(means[0, 2]),
        defeated_h=rest.defeated_h + bypassed_h,
    )


def nearest_tree(sif: Sif) -> Sif:
    """1oo2D as 1oo2, in which λSD takes a channel out too and a failed switch-over joins the common cause.

    Its PFD is close to the chain's. Its PFH lacks `switch_over_rate`.
    """
    groups = diagnostic_groups(sif)
    if not groups:
        return sif
    # The chain takes no credit for staggered tests, and its stand-in must not either.
    staggered = (
        [] if why_no_chain(sif) else [g for g in groups if len({e.first_test_h for e in g.elements}) > 1]
    )
    together = {element.tag for group in staggered for element in group.elements}

    def device(e: Element) -> Element:
        first_test_h = e.test_interval_h if e.tag in together else e.first_test_h
        lambda_dd = e.lambda_dd + e.lambda_sd
        return replace(e, lambda_dd=lambda_dd, lambda_sd=0.0, dd_trips=False, first_test_h=first_test_h)

    return _rewritten(sif, device, _as_pair)


def _as_pair(group: Group) -> Group:
    """βD is a share of λDD alone, but will be applied to λDD + λSD."""
    dd = float(combine(group, lambda e: np.array(e.lambda_dd)))
    detected = float(combine(group, lambda e: np.array(e.lambda_dd + e.lambda_sd)))
    down = sum(e.lambda_dd * e.mttr_h for member in group.members for e in channel_of(member))
    return replace(
        group,
        vote=Vote(1, 2),
        beta_d=group.beta_d * dd / detected if dd else 0.0,
        switch_over_rate=switch_over_rate(group),
        switch_over_down=(1 - group.comparison_efficiency) * down,
    )


def _never_fails(element: Element) -> Element:
    return replace(element, lambda_du=0.0, lambda_dd=0.0, test_bypass_h=0.0)


def _rewritten(sif: Sif, device: Callable[[Element], Element], pair: Callable[[Group], Group]) -> Sif:
    """With each 1oo2D group changed, and its devices wherever they are used."""
    tags = {element.tag for group in diagnostic_groups(sif) for element in group.elements}

    def member(node: Node) -> Node:
        if isinstance(node, Group):
            return rewrite(node)
        return device(node) if node.tag in tags else node

    def rewrite(group: Group) -> Group:
        changed = pair(group) if group.vote.diagnostic else group
        return replace(changed, members=tuple(map(member, group.members)))

    return replace(sif, subsystems=tuple(map(rewrite, sif.subsystems)))
