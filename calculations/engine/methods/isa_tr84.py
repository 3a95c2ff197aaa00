"""The simplified equations of ISA-TR84.00.02-2002, as given in Baghaei's course on functional safety.

Votes that it does not list follow the general MooN equation of Brissaud, Barros and Bérenguer.
"""

import math
from collections.abc import Iterator

from ..errors import MethodNotApplicable
from ..model import Element, Group, Sif
from ..old_rules import old_rules
from ..wording import about
from .base import Figures, Method
from .channels import Channel, channel_of, is_chain
from .formula import (
    PFD,
    Terms,
    add_up,
    by_blocks,
    common_assumptions,
    fill_sheets,
    refuse_diagnostic,
    weighted_interval,
)
from .sheet import Sheet
from .terms import ZERO, Term, total

# The votes whose equation has a term for an undetected failure during the repair of a detected one.
_WITH_REPAIR_TERM = ("1oo2", "1oo3", "2oo3", "2oo4")


def _single(sheet: Sheet, e: Element) -> Terms:
    return {PFD: total((sheet.exposure(e, (e,)) / 2, sheet.bypassed(e), sheet.fixed(e)))}


def _voted(sheet: Sheet, group: Group, channel: Channel) -> Terms:
    refuse_diagnostic(group)
    k = group.failures_to_defeat
    pfd = _equation(sheet, group, channel, k, len(group.members))
    if not old_rules().below_fewest_channels:
        # The general equation has no repair term, and could put 3oo4 below two of its channels in 1oo2.
        pfd = max(pfd, _equation(sheet, group, channel, k, k), key=lambda term: term.value)
    return {PFD: pfd}


def _equation(sheet: Sheet, group: Group, channel: Channel, k: int, n: int) -> Term:
    vote, beta = f"{n - k + 1}oo{n}", sheet.beta(group)
    ways, exposure = math.comb(n, k), sheet.exposure(group, channel)
    own = (1 - beta) * exposure if vote == "1oo2" else exposure
    repair = ZERO
    if vote in _WITH_REPAIR_TERM:
        repair = ways * own ** (k - 1) * total(map(sheet.detected_down, channel))
    return total((ways * own**k / (k + 1), repair, beta * exposure / 2))


def _group_terms(sheet: Sheet, group: Group) -> Iterator[Term]:
    count = len(group.members)
    if group.beta and count > 1 and group.vote.m == count and is_chain(group):
        # Unlike the other methods, these equations add a common cause to a vote with no redundancy.
        exposures = total(sheet.exposure(member, channel_of(member)) for member in group.members)
        yield sheet.given("β", group, group.beta) * exposures / (2 if count == 2 else 2 * count)
    if group.lambda_systematic:
        interval_h = max(element.test_interval_h for element in group.elements)
        yield sheet.given("λF", group, group.lambda_systematic) * sheet.given("T", group, interval_h) / 2


def _subsystem(sheet: Sheet, subsystem: Group) -> Terms:
    random = by_blocks(_single, _voted)(sheet, subsystem)[PFD]
    return {PFD: total((random, *(term for g in subsystem.groups() for term in _group_terms(sheet, g))))}


def sheets(sif: Sif) -> list[Sheet]:
    if not sif.low_demand:
        raise MethodNotApplicable(
            "These equations give PFDavg only, and a SIF in this mode is judged on PFH."
        )
    return fill_sheets(sif, _subsystem)


def evaluate(sif: Sif) -> Figures:
    return add_up(sif, sheets(sif))


def assumptions(sif: Sif) -> list[str]:
    return [
        "The simplified equations of ISA-TR84.00.02-2002, taken from a secondary source, are applied to each "
        "subsystem, and the results are added. They hold while λDU·T is small. They leave out repair time, "
        "except for a detected failure in one channel of 1oo2, 1oo3, 2oo3 or 2oo4.",
        *about(
            (
                g.name
                for g in sif.groups
                if g.failures_to_defeat in (2, 3) and str(g.vote) not in _WITH_REPAIR_TERM
            ),
            "Where it gives more, the equation for as many channels as defeat {} is used instead, as 1oo2 or "
            "1oo3 with its repair time.",
        ),
        *weighted_interval(sif),
        *about(
            (group.name for group in sif.groups if group.lambda_systematic),
            "A systematic failure defeats {} until the proof test with the longest interval in the group.",
        ),
        *common_assumptions(sif),
    ]


METHOD = Method("isa_tr84", "ISA-TR84.00.02 formulas", evaluate, assumptions, sheets, safe_state=False)
