"""The PDS method of SINTEF.

The measures are those of the 2010 handbook's chapter 3. Its formulas are in later chapters, against which
those here were not checked.
"""

from dataclasses import replace

from ...bands import PFD_LIMITS, sil_band
from ...model import REPAIR_PHILOSOPHIES, Sif
from ...spurious_trips import SpuriousTrips, spurious_trips
from ...wording import about, compared
from ..base import Figures, Method, MethodDetail
from ..formula import PFD, add_up, common_assumptions, sum_of, weighted_interval
from .equations import DTU_R, DTU_T, P_TIF, sheets, tested_in_turn
from .factors import c_moon
from .trips import trip_rate

_NOTABLY_MORE = 1.1


def evaluate(sif: Sif) -> Figures:
    worked = sheets(sif)
    figures, ye = add_up(sif, worked), spurious_trips(sif)
    rates = tuple(trip_rate(sif, subsystem) for subsystem in sif.subsystems)
    trips = SpuriousTrips(sum(rates), rates, ye.tags_without_safe_rate)
    pfd, p_tif, dtu_r, dtu_t = (sum_of(symbol, worked) for symbol in (PFD, P_TIF, DTU_R, DTU_T))
    csu_total = min(pfd + p_tif + dtu_r + dtu_t, 1.0)
    details = (
        MethodDetail("pfd", "PFD (undetected failures)", pfd),
        MethodDetail("p_tif", "P_TIF (test-independent failures)", p_tif),
        MethodDetail("csu", "CSU (critical safety unavailability)", min(pfd + p_tif, 1.0)),
        MethodDetail("dtu_r", "DTU_R (downtime for repair)", dtu_r),
        MethodDetail("dtu_t", "DTU_T (downtime for testing)", dtu_t),
        MethodDetail("csu_total", "Total CSU (with downtime)", csu_total),
        *_factors(sif),
        *_split(sif),
    )
    warnings = (*figures.warnings, *_downtime(sif, pfd, csu_total, dtu_t), *_trips(sif, trips.rate, ye.rate))
    return replace(figures, details=details, trips=trips, warnings=warnings)


def _factors(sif: Sif) -> list[MethodDetail]:
    groups = {str(group.vote): group for group in sif.groups if group.redundant}
    return [
        MethodDetail(f"c_{vote}", f"C_{vote} (multiplies β)", c_moon(sif, g, g.vote.m or 1, len(g.members)))
        for vote, g in groups.items()
    ]


def _split(sif: Sif) -> list[MethodDetail]:
    details = []
    for element in sif.elements:
        if element.random_share is not None:
            tag, random = element.tag, element.random_share * element.lambda_du
            systematic = (1 - element.random_share) * element.lambda_du * element.systematic_factor
            details += [
                MethodDetail(f"lambda_du_random:{tag}", f"λDU-RH of {tag} (per hour)", random),
                MethodDetail(f"lambda_du_systematic:{tag}", f"λDU-SYST of {tag} (per hour)", systematic),
            ]
    return details


def _downtime(sif: Sif, pfd: float, csu_total: float, dtu_t: float) -> list[str]:
    crosses = sil_band(csu_total, PFD_LIMITS) < sil_band(pfd, PFD_LIMITS)
    crosses |= pfd <= (sif.target.pfd or 1.0) < csu_total
    if not (dtu_t or (sif.low_demand and (crosses or csu_total > _NOTABLY_MORE * pfd))):
        return []
    judged, with_downtime = compared(pfd, csu_total)
    return [
        "The PDS figures that are judged leave out repair time, bypasses and test-independent failures. "
        f"With them, the PFD of {judged} becomes a total CSU of {with_downtime}."
    ]


def _trips(sif: Sif, own: float, ye: float) -> list[str]:
    if not (2 * own < ye or own <= (sif.target.spurious_trip_rate or -1.0) < ye):
        return []
    here, there = compared(own, ye)
    return [
        f"The PDS spurious trip rate of {here} per hour leaves out detected safe failures and "
        f"coinciding trips of separate channels. The other methods count them, and give {there}."
    ]


def assumptions(sif: Sif) -> list[str]:
    bypassed = [g for g in sif.groups if g.redundant and any(e.test_bypass_h for e in g.elements)]
    table = "the company's table, or else PDS (2013)" if sif.beta_table else "PDS (2013)"
    return [
        "The PDS formulas are applied to each subsystem, and the results are added. They hold while λDU·T is "
        "small, and were not checked against the text of the handbook.",
        "The verdict rests on PFD or PFH, which count undetected failures only. Test-independent failures "
        "and known downtime are given separately.",
        f"β is entered for 1oo2 and multiplied once by C_MooN, taken from {table}.",
        f"Repair philosophy for DTU_R: {REPAIR_PHILOSOPHIES[sif.repair_philosophy].lower()}.",
        *about(
            (g.name for g in bypassed if tested_in_turn(g)),
            "The channels of {} are bypassed for testing one at a time, with the vote unchanged.",
        ),
        *about(
            (g.name for g in bypassed if not tested_in_turn(g)),
            "The channels of {} are bypassed for testing together, which leaves no protection meanwhile.",
        ),
        *about(
            (element.tag for element in sif.elements if element.systematic_factor != 1),
            "The systematic share of λDU is scaled to this application for {}.",
        ),
        "A detected safe failure causes no trip. A group that trips on several channels trips only by a "
        "common cause.",
        *weighted_interval(sif),
        *common_assumptions(sif, bypass=False),
    ]


METHOD = Method("pds", "PDS method", evaluate, assumptions, sheets)
