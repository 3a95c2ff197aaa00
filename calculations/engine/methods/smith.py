"""Smith's revealed and unrevealed failures: equations 1 to 4 of "Deriving Spurious Trip Rate Formulae"."""

import math

from ..model import Element, Group, Sif
from .base import Method
from .channels import Channel
from .formula import (
    PFD,
    PFH,
    Terms,
    add_up,
    by_blocks,
    common_assumptions,
    fill_sheets,
    refuse_diagnostic,
    weighted_interval,
)
from .sheet import Sheet
from .terms import total


def _single(sheet: Sheet, e: Element) -> Terms:
    pfd = total((sheet.detected_down(e), sheet.exposure(e, (e,)) / 2, sheet.bypassed(e), sheet.fixed(e)))
    return {PFD: pfd, PFH: sheet.dd(e) + sheet.du(e)}


def _voted(sheet: Sheet, group: Group, channel: Channel) -> Terms:
    refuse_diagnostic(group)
    k, beta = group.failures_to_defeat, sheet.beta(group)
    # The equations have one β for both kinds of failure. A larger βD must not be lost by that.
    beta_d = sheet.beta_d(group) if group.beta_d > group.beta else beta
    ways = math.comb(len(group.members), k)
    du, dd = sheet.along("λDU", group, channel, sheet.du), sheet.along("λDD", group, channel, sheet.dd)
    hidden, down = sheet.exposure(group, channel), total(map(sheet.detected_down, channel))
    own_hidden, own_down = (1 - beta) * hidden, (1 - beta_d) * down
    lines = {
        "PFD_revealed": ways * own_down**k + beta_d * down,
        "PFD_unrevealed": ways * own_hidden**k / (k + 1) + beta * hidden / 2,
        "PFH_revealed": k * ways * own_down ** (k - 1) * (1 - beta_d) * dd + beta_d * dd,
        "PFH_unrevealed": ways * own_hidden ** (k - 1) * (1 - beta) * du + beta * du,
    }
    terms = [sheet.let(symbol, group, term) for symbol, term in lines.items()]
    return {PFD: total(terms[:2]), PFH: total(terms[2:])}


def sheets(sif: Sif) -> list[Sheet]:
    return fill_sheets(sif, by_blocks(_single, _voted))


def assumptions(sif: Sif) -> list[str]:
    return [
        "Smith's equations for revealed and unrevealed failures, as given by Ye, are applied to each "
        "subsystem, and the results are added. They hold while λDU·T is small. They leave out repair after a "
        "proof test, and an undetected failure in one channel during the repair of another.",
        "Detected failures count in PFH, with no credit for reaching a safe state. Their common-cause share "
        "is β, or βD if that is larger.",
        *weighted_interval(sif),
        *common_assumptions(sif),
    ]


METHOD = Method(
    "smith", "Smith formulas", lambda sif: add_up(sif, sheets(sif)), assumptions, sheets, safe_state=False
)
