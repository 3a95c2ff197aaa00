"""The simplified equations of IEC 61508-6:2010 annex B, for any MooN of like channels."""

import math
from collections.abc import Callable

from ..beta_scaling import scaled_betas
from ..model import Element, Group, Sif
from ..wording import about, listed
from .base import Figures, Method
from .formula import Block, Channel, add_up, hidden_h, refuse

# The share of detected failures on which a 1oo2D group switches over correctly.
K = 0.98


def evaluate(sif: Sif) -> Figures:
    if late := listed(e.tag for e in sif.elements if e.first_test_h > e.test_interval_h * (1 + 1e-9)):
        raise refuse(f"The first proof test of {late} comes after more than one interval.")
    return add_up(sif, lambda block: _block(block, sif))


def _block(block: Block, sif: Sif) -> tuple[float, float]:
    group, channel = block.group, block.channel

    def undetected(j: int) -> float:
        """λDU·(C·(T/(j+1) + MRT) + (1−C)·(L/(j+1) + MRT)), summed along the channel."""
        return sum(e.lambda_du * (hidden_h(e, sif.mission_time_h) / (j + 1) + e.mrt_h) for e in channel)

    if group is None:
        (element,) = channel
        return undetected(1) + _down_otherwise(element), element.lambda_du
    if any(element.pfd_fixed for element in channel):
        raise refuse(f"The formula has no term for a fixed PFD inside a redundant group, as in {group.name}.")
    if any(element.test_bypass_h for element in channel):
        raise refuse(f"The formula has no term for a bypass inside a redundant group, as in {group.name}.")
    formula = _one_of_two_diagnostic if group.vote.diagnostic else _m_of_n
    return formula(group, channel, undetected, *scaled_betas(group, sif.beta_scaling))


def _down_otherwise(element: Element) -> float:
    bypassed = element.test_bypass_h / element.test_interval_h
    return element.lambda_dd_down * element.mttr_h + bypassed + element.pfd_fixed


def _m_of_n(
    group: Group, channel: Channel, undetected: Callable[[int], float], beta: float, beta_d: float
) -> tuple[float, float]:
    n, k = len(group.members), group.failures_to_defeat
    du, dd = sum(e.lambda_du for e in channel), sum(e.lambda_dd_down for e in channel)
    if du + dd == 0:
        return 0.0, 0.0
    detected = sum(e.lambda_dd_down * e.mttr_h for e in channel)
    independent = ((1 - beta) * du + (1 - beta_d) * dd) / (du + dd)
    # λi·t_j, held far above any valid value so that their product cannot overflow.
    down = [min(independent * (undetected(j) + detected), 1e3) for j in range(1, k + 1)]
    orders = math.perm(n, k)
    pfd = orders * math.prod(down) + beta_d * detected + beta * undetected(1)
    pfh = orders * math.prod(down[:-1]) * (1 - beta) * du + beta * du
    return pfd, pfh


def _one_of_two_diagnostic(
    group: Group, channel: Channel, undetected: Callable[[int], float], beta: float, beta_d: float
) -> tuple[float, float]:
    """PFH as in SILcet 4.0, section 6.4. The PFD equation was not checked against the standard's text."""
    if any(element.dd_trips for element in channel):
        raise refuse(f"{group.name} is 1oo2D, which switches over on a detected failure and does not trip.")
    du, dd = sum(e.lambda_du for e in channel), sum(e.lambda_dd for e in channel)
    sd = sum(e.lambda_sd for e in channel)
    if du + dd == 0:
        return 0.0, 0.0
    t_ce = (undetected(1) + sum((e.lambda_dd + e.lambda_sd) * e.mttr_h for e in channel)) / (du + dd + sd)
    other_down = ((1 - beta) * du + (1 - beta_d) * dd + sd) * t_ce
    not_switched = 2 * (1 - K) * dd
    pfd = 2 * (1 - beta) * undetected(2) * other_down + not_switched * t_ce + beta * undetected(1)
    pfh = 2 * (1 - beta) * du * other_down + not_switched + beta * du
    return pfd, pfh


def assumptions(sif: Sif) -> list[str]:
    elements = sif.elements
    return [
        "The simplified equations of IEC 61508-6 annex B are applied to each subsystem, and the results are "
        "added. They hold while λDU·T is small.",
        *about(
            (e.tag for e in elements if e.first_test_h != e.test_interval_h),
            "No credit is taken for the staggered proof tests of {}.",
        ),
        *about(
            (e.tag for e in elements if e.partial_coverage),
            "For {}, the equations are extended to partial tests: the share of λDU that these cover counts "
            "with the partial-test interval in place of the proof-test interval.",
        ),
        *about(
            (e.tag for e in elements if e.test_bypass_h),
            "The bypass time divided by the proof-test interval is added to the PFDavg of {}.",
        ),
        *about(
            (group.name for group in sif.groups if group.vote.diagnostic),
            f"In {{}} (1oo2D), switching over on a detected failure succeeds with K = {K}. The equation "
            "for PFDavg was not checked against the text of the standard, and second-hand copies of its "
            "worked example give about half the figure that it gives.",
        ),
        *about(sif.shared_tags, "Every subsystem or redundant group that uses {} counts it in full."),
    ]


METHOD = Method("iec61508", "IEC 61508-6 formulas", evaluate, assumptions)
