"""The simplified equations of IEC 61508-6:2010 annex B, for any MooN of like channels."""

import math

from ..model import Element, Group, Sif
from .base import Method
from .channels import Channel, about_1oo2d
from .formula import PFD, PFH, Terms, add_up, by_blocks, common_assumptions, fill_sheets
from .sheet import Sheet
from .terms import ZERO, Term, product, total


def _undetected(sheet: Sheet, channel: Channel, j: int) -> Term:
    """λDU·(C·(T/(j+1) + MRT) + (1−C)·(L/(j+1) + MRT)), summed along the channel."""
    return total(sheet.du(e) * (sheet.hidden_h(e) / (j + 1) + sheet.mrt(e)) for e in channel)


def _single(sheet: Sheet, e: Element) -> Terms:
    pfd = total((_undetected(sheet, (e,), 1), sheet.detected_down(e), sheet.bypassed(e), sheet.fixed(e)))
    return {PFD: pfd, PFH: sheet.du(e)}


def voted(sheet: Sheet, group: Group, channel: Channel) -> Terms:
    du, dd = sheet.along("λDU", group, channel, sheet.du), sheet.along("λDD", group, channel, sheet.dd)
    if du.value + dd.value == 0:
        return {PFD: ZERO, PFH: ZERO}
    beta, beta_d = sheet.beta(group), sheet.beta_d(group)
    independent = sheet.let("λi", group, (1 - beta) * du + (1 - beta_d) * dd)
    if group.vote.diagnostic:
        return _one_of_two_diagnostic(sheet, group, channel, independent)
    k, detected = group.failures_to_defeat, total(map(sheet.detected_down, channel))
    down = [
        independent * sheet.let(f"t_{j}", group, (_undetected(sheet, channel, j) + detected) / (du + dd))
        for j in range(1, k + 1)
    ]
    orders = math.perm(len(group.members), k)
    return {
        PFD: orders * product(down) + beta_d * detected + beta * _undetected(sheet, channel, 1),
        PFH: orders * product(down[:-1]) * (1 - beta) * du + beta * du,
    }


def _one_of_two_diagnostic(sheet: Sheet, group: Group, channel: Channel, independent: Term) -> Terms:
    """PFH as in SILcet 4.0, section 6.4. The PFD equation was not checked against the standard's text."""

    def safe_detected(element: Element) -> Term:
        return sheet.given("λSD", element, element.lambda_sd)

    du, dd = sheet.along("λDU", group, channel, sheet.du), sheet.along("λDD", group, channel, sheet.dd)
    sd, beta = sheet.along("λSD", group, channel, safe_detected), sheet.beta(group)
    detected = total((sheet.dd(e) + safe_detected(e)) * sheet.mttr(e) for e in channel)
    t_ce = sheet.let("t′", group, (_undetected(sheet, channel, 1) + detected) / (du + dd + sd))
    both = 2 * (1 - beta) * (independent + sd) * t_ce
    not_switched = 2 * (1 - sheet.given("K", group, group.comparison_efficiency)) * dd
    return {
        PFD: both * _undetected(sheet, channel, 2)
        + not_switched * t_ce
        + beta * _undetected(sheet, channel, 1),
        PFH: both * du + not_switched + beta * du,
    }


def sheets(sif: Sif) -> list[Sheet]:
    return fill_sheets(sif, by_blocks(_single, voted))


def diagnostic_assumptions(sif: Sif) -> list[str]:
    return about_1oo2d(
        sif,
        "In {} (1oo2D), switching over on a detected failure succeeds with K = {K}. The equation "
        "for PFDavg was not checked against the text of IEC 61508-6, and second-hand copies of its "
        "worked example give about half the figure that it gives with K = 0.98.",
    )


def assumptions(sif: Sif) -> list[str]:
    return [
        "The simplified equations of IEC 61508-6 annex B are applied to each subsystem, and the results are "
        "added. They hold while λDU·T is small.",
        *common_assumptions(sif),
        *diagnostic_assumptions(sif),
    ]


METHOD = Method("iec61508", "IEC 61508-6 formulas", lambda sif: add_up(sif, sheets(sif)), assumptions, sheets)
