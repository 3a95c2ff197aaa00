"""1oo2D groups. Their figures come from the Markov model; curves and samples from the nearest fault tree."""

from collections.abc import Callable
from dataclasses import replace

from ...beta_scaling import scaled_betas
from ...errors import MethodNotApplicable
from ...model import Element, Group, Node, Sif
from ...vote import Vote
from ...wording import listed
from ..availability import availability_warnings
from ..base import Figures, K, Measures
from ..channels import block_of, channel_of, parts_in_series
from ..markov.mission import solve


def diagnostic_groups(sif: Sif) -> list[Group]:
    """Each once. They must be independent of the rest of the SIF, and in series with it."""
    groups = list(dict.fromkeys(group for group in sif.groups if group.vote.diagnostic))
    if not groups:
        return []
    inside = (
        inner for group in sif.groups if group.redundant for inner in group.groups() if inner is not group
    )
    if nested := listed(group.name for group in inside if group.vote.diagnostic):
        raise MethodNotApplicable(
            f"The 1oo2D group {nested} lies inside another redundant group, beyond its Markov model."
        )
    for group in groups:
        block_of(group)
    if shared := listed(e.tag for group in groups for e in group.elements if e.tag in sif.shared_tags):
        raise MethodNotApplicable(f"A 1oo2D group needs devices of its own, but shares {shared}.")
    return groups


def switch_over_rate(group: Group) -> float:
    """2(1 − K)·λDD: how often a detected failure defeats the group."""
    return 2 * (1 - K) * sum(element.lambda_dd for element in channel_of(group.members[0]))


def hand_over(sif: Sif, groups: list[Group], evaluate: Callable[[Sif], Figures]) -> Figures:
    """The chains' figures, in series with those of the fault tree for everything else."""
    sets: list[list[Node]] = [
        [part for part in parts_in_series(node) if part in groups] for node in (sif.root, *sif.subsystems)
    ]
    means, bypassed_h = solve(sif, sets)
    rest = evaluate(_rewritten(sif, _never_fails))
    total, *subsystems = (
        Measures(min(tree.pfd_avg + (1 - tree.pfd_avg) * pfd, 1.0), (tree.pfh or 0.0) + pfh)
        for tree, (pfd, pfh, _) in zip((rest.total, *rest.subsystems), means.tolist(), strict=True)
    )
    return Figures(
        total,
        tuple(subsystems),
        (rest.pfh_without_safe_state or 0.0) + float(means[0, 2]),
        (*rest.warnings, *availability_warnings(sif, float(means[0, 0]), bypassed_h)),
    )


def nearest_tree(sif: Sif) -> Sif:
    """1oo2D as 1oo2, in which λSD takes a channel out too and a failed switch-over joins the common cause.

    Its PFD is close to the chain's. Its PFH lacks `switch_over_rate`.
    """
    return _rewritten(sif, lambda group: _as_pair(group, sif)) if diagnostic_groups(sif) else sif


def _as_pair(group: Group, sif: Sif) -> Group:
    channel = channel_of(group.members[0])
    dd, sd = sum(e.lambda_dd for e in channel), sum(e.lambda_sd for e in channel)
    beta, beta_d = scaled_betas(group, sif.beta_scaling)
    beta_d = min((beta_d * dd + switch_over_rate(group)) / (dd + sd), 1.0) if dd else 0.0
    together = len({element.first_test_h for element in group.elements}) == 1

    def device(e: Element) -> Element:
        first_test_h = e.first_test_h if together else e.test_interval_h
        return replace(e, lambda_dd=e.lambda_dd + e.lambda_sd, lambda_sd=0.0, first_test_h=first_test_h)

    return replace(
        _with_devices(group, device), vote=Vote(1, 2), beta=beta, beta_d=beta_d, custom_multiplier=1.0
    )


def _never_fails(group: Group) -> Group:
    perfect = _with_devices(group, lambda e: replace(e, lambda_du=0.0, lambda_dd=0.0, test_bypass_h=0.0))
    return replace(perfect, vote=Vote(1, 2))


def _with_devices(group: Group, change: Callable[[Element], Element]) -> Group:
    members = (change(m) if isinstance(m, Element) else _with_devices(m, change) for m in group.members)
    return replace(group, members=tuple(members))


def _rewritten(sif: Sif, change: Callable[[Group], Group]) -> Sif:
    def rewrite(group: Group) -> Group:
        if group.vote.diagnostic:
            return change(group)
        return replace(
            group, members=tuple(m if isinstance(m, Element) else rewrite(m) for m in group.members)
        )

    return replace(sif, subsystems=tuple(map(rewrite, sif.subsystems)))
