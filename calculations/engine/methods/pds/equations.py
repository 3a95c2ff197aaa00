"""PFD, PFH, test-independent failures and downtime, for each subsystem."""

import itertools
import math

from ...model import Element, Group, Node, Sif
from ..channels import Channel, block_of, channel_of, parts_in_series, refuse_fixed_pfd
from ..formula import PFD, PFH, Terms, fill_sheets, in_series, refuse_diagnostic
from ..sheet import Sheet
from ..terms import ZERO, Term, total
from .factors import c_moon

P_TIF, DTU_R, DTU_T = "P_TIF", "DTU_R", "DTU_T"


class _Sheet(Sheet):
    def du(self, element: Element) -> Term:
        """Handbook 3.5.1: λDU = λDU-RH + λDU-SYST, of which only the second depends on the application."""
        generic = super().du(element)
        if element.random_share is None or element.systematic_factor == 1:
            return generic
        r = self.given("r", element, element.random_share)
        factor = self.given("f_syst", element, element.systematic_factor)
        return self.let("λDU_app", element, (r + (1 - r) * factor) * generic)


def sheets(sif: Sif) -> list[Sheet]:
    return fill_sheets(sif, lambda sheet, group: in_series(sheet, parts_in_series(group), _part), _Sheet)


def _traits(element: Element) -> tuple[float, ...]:
    return element.p_tif, (1 - (element.random_share or 0.0)) * (element.systematic_factor - 1)


def _p_tif(sheet: Sheet, channel: Channel) -> Term:
    return total(sheet.given("p_tif", e, e.p_tif) for e in channel if e.p_tif)


def _in_repair(sheet: Sheet, channel: Channel) -> Term:
    return total(sheet.du(e) * sheet.mrt(e) + sheet.detected_down(e) for e in channel)


def _part(sheet: Sheet, node: Node) -> Terms:
    group, channel = block_of(node, _traits)
    if group is not None:
        return _voted(sheet, group, channel)
    (element,) = channel
    return {
        PFD: total((sheet.exposure(element, channel) / 2, sheet.fixed(element))),
        PFH: sheet.du(element),
        P_TIF: _p_tif(sheet, channel),
        DTU_R: _in_repair(sheet, channel) if sheet.sif.repair_philosophy == "continue" else ZERO,
        DTU_T: sheet.bypassed(element),
    }


def _voted(sheet: Sheet, group: Group, channel: Channel) -> Terms:
    refuse_diagnostic(group)
    refuse_fixed_pfd(group)
    n, k, philosophy = len(group.members), group.failures_to_defeat, sheet.sif.repair_philosophy
    m, exposure = n - k + 1, sheet.exposure(group, channel)

    def common(count: int) -> Term:
        share = Term(c_moon(sheet.sif, group, m, count), f"C_{m}oo{count}") * sheet.given(
            "β", group, group.beta
        )
        return share if share.value <= 1 else Term(1.0)

    def pfd(count: int) -> Term:
        if count == m:
            return m * exposure / 2
        order = count - m + 1
        return common(count) * exposure / 2 + math.comb(count, order) * exposure**order / (order + 1)

    def with_one_out(share_of_time: Term) -> Term:
        return n * share_of_time * sheet.let("PFD_degraded", group, pfd(n - 1))

    du, p_tif = sheet.along("λDU", group, channel, sheet.du), _p_tif(sheet, channel)
    dtu_r, dtu_t = ZERO, total(map(sheet.bypassed, channel))
    if philosophy != "shutdown":
        repair = sheet.let("U_repair", group, _in_repair(sheet, channel))
        dtu_r = with_one_out(repair)
        if philosophy == "continue":
            dtu_r += common(n) * repair + math.comb(n, k) * repair**k
    if dtu_t is not ZERO:
        dtu_t = with_one_out(dtu_t) if tested_in_turn(group) else _tests_apart(group) * dtu_t
    return {
        PFD: pfd(n),
        PFH: common(n) * du + math.comb(n, k) * exposure ** (k - 1) * du,
        P_TIF: ZERO if p_tif is ZERO else common(n) * p_tif,
        DTU_R: dtu_r,
        DTU_T: dtu_t,
    }


def tested_in_turn(group: Group) -> bool:
    """Whether no two channels are ever in bypass at once."""
    channels = [[e for e in channel_of(member) if e.test_bypass_h] for member in group.members]
    return not any(
        _overlap(one, other)
        for first, second in itertools.combinations(channels, 2)
        for one, other in itertools.product(first, second)
    )


def _overlap(one: Element, other: Element) -> bool:
    interval_h = one.test_interval_h
    later_h = (other.first_test_h - one.first_test_h) % interval_h
    apart = other.test_bypass_h - 1e-6 <= later_h <= interval_h - one.test_bypass_h + 1e-6
    return interval_h != other.test_interval_h or not apart


def _tests_apart(group: Group) -> int:
    """How many times in each interval the group may be out: at most once for each set of test dates."""
    return len({frozenset(e.first_test_h for e in channel_of(member)) for member in group.members})
