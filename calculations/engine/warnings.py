"""What an engineer should look at before signing, whatever the method."""

from collections import Counter
from collections.abc import Iterator

from .architecture import lacks_data, lacks_diagnostics
from .beta_scaling import scaled_betas
from .methods.base import Figures, Measures
from .methods.time_dependent import groups_with_fixed_pfd_as_rate
from .model import ROUTES, Element, Node, Sif
from .spurious_trips import SpuriousTrips, channel_rate, trip_rate, voted_trips
from .verdict import Judgement, implied_sil, measure_checks, target_is_of_wrong_kind
from .wording import MEASURE_NAMES, about, against, scientific

_COMFORTABLE_MARGIN = 2.0
_FAR_FROM_RULE_OF_THUMB = 10.0


def warnings_for(
    sif: Sif, method: str, figures: Figures, trips: SpuriousTrips, judgement: Judgement
) -> list[str]:
    return [
        *_target(sif, judgement),
        *_demand_rate(sif),
        *_not_assessed(sif, figures.total, judgement),
        *_credit_taken(sif, figures, judgement),
        *about(
            (group.name for group in sif.groups if group.vote.trips_on_detection),
            "The vote 1oo1D of {} is taken as 1oo1 in which a detected dangerous failure trips. "
            "Check that the system is set up to do so.",
        ),
        *_left_out(sif),
        *_fixed_pfd_spread_thin(sif),
        *_near_duplicates(sif),
        *_for_other_methods(sif, method),
        *_rule_of_thumb(sif, figures.total.pfd_avg),
        *about(
            (g.name for g in voted_trips(sif) if not g.beta_spurious and channel_rate(g, trip_rate)),
            "The spurious trip rate counts no common cause of trips in {}, and can be far too low: one "
            "upset can trip several channels at once. Give a β for spurious trips.",
        ),
        *about(
            trips.tags_without_safe_rate,
            "No safe failure rate is given for {}, so the spurious trip rate is a lower bound.",
        ),
    ]


def _target(sif: Sif, judgement: Judgement) -> Iterator[str]:
    for check in judgement.checks:
        name = MEASURE_NAMES.get(check.criterion)
        if name and check.met and check.achieved and check.achieved * _COMFORTABLE_MARGIN > check.required:
            value, limit = against(check.achieved, check.required)
            yield (
                f"{name} of {value} meets its limit of {limit} "
                "with a margin under a factor of 2, which is less than the uncertainty of most failure rates."
            )
    target = sif.target
    if target.sil and implied_sil(target) > target.sil:
        yield (
            f"The numeric target lies in the SIL {implied_sil(target)} band, but architecture and systematic "
            f"capability are checked against the stated SIL {target.sil}."
        )
    if target_is_of_wrong_kind(sif):
        own, other = ("PFDavg", "PFH") if sif.low_demand else ("PFH", "PFDavg")
        yield (
            f"A SIF in this mode is judged on {own}, but the target sets no limit for it. A limit on {other} "
            f"alone cannot give a pass: set a target SIL or {own}, or change the mode."
        )


def _demand_rate(sif: Sif) -> Iterator[str]:
    rate = sif.demand_rate_per_y
    if rate is not None and rate > 1 and sif.low_demand:
        yield (
            f"The demand rate of {rate:g} per year is above the one per year that low-demand mode allows. "
            "Assess the SIF in high-demand mode, on its PFH."
        )
    if rate is not None and rate <= 1 and sif.mode == "high_demand":
        yield (
            f"The demand rate of {rate:g} per year is no more than one per year, which is low-demand mode, "
            "but the SIF is assessed in high-demand mode."
        )


def _not_assessed(sif: Sif, measures: Measures, judgement: Judgement) -> Iterator[str]:
    route = sif.architecture_route
    yield from about(
        (e.tag for group in sif.subsystems for e in group.elements if lacks_data(e, group, route)),
        f"The architecture is not assessed: {ROUTES[route]} needs the device type (A or B) of {{}}, and all "
        "failures as rates rather than per demand.",
    )
    if route == "2h":
        yield from about(
            (element.tag for element in sif.elements if lacks_diagnostics(element)),
            "Route 2H allows no type B device with a diagnostic coverage under 60%, which rules out {}.",
        )
    if route == "2h" and all(check.criterion != "confidence" for check in judgement.checks):
        yield (
            "Route 2H also requires 90% confidence that the target failure measure is met. This result does "
            "not show that, so it cannot confirm the architecture."
        )
    yield from about(
        (element.tag for element in sif.elements if element.systematic_capability is None),
        "Systematic capability is not assessed: none is given for {}, by certificate or by prior use.",
    )
    if not sif.low_demand or sif.target.pfh:
        if measures.pfh is None:
            yield "This method gives no PFH for this SIF, so the PFH target is not assessed."
        yield from about(
            (element.tag for element in sif.elements if element.pfd_fixed),
            "PFH leaves out the fixed PFD of {}, so it cannot confirm a target. Give a failure rate instead.",
        )


def _credit_taken(sif: Sif, figures: Figures, judgement: Judgement) -> Iterator[str]:
    """Assumptions that the document does not state, and that a good result may rest on."""
    met = {check.criterion for check in judgement.checks if check.met}
    without = Measures(figures.total.pfd_avg, figures.pfh_without_safe_state)
    for check in measure_checks(sif, without) if "pfh" in met else ():
        if check.criterion == "pfh" and check.met is False and check.achieved:
            value, limit = against(check.achieved, check.required)
            yield (
                f"PFH meets its limit of {limit} only if a detected dangerous failure "
                "of the last working channel takes the process to its safe state. Otherwise it is "
                f"{value}."
            )
    yield from about(
        (element.tag for element in sif.elements if _outlasts(element, sif.mission_time_h)),
        "The proof-test interval or the life of {} is longer than the mission. The result covers the mission "
        "only: hidden failures go on building up after it, unless the devices are renewed then.",
    )


def _outlasts(element: Element, mission_time_h: float) -> bool:
    """Whether its own dates leave failures hidden past the end of the mission."""
    if element.life_h < mission_time_h or not element.lambda_du:
        return False
    return element.test_interval_h > mission_time_h or (
        element.test_coverage < 1 and element.life_h > mission_time_h
    )


def _near_duplicates(sif: Sif) -> list[str]:
    plain = {element.tag: "".join(element.tag.casefold().split()) for element in sif.elements}
    counts = Counter(plain.values())
    return about(
        (tag for tag, spelling in plain.items() if counts[spelling] > 1),
        "The tags {} differ only in case or spacing, and are counted as separate devices.",
    )


def _left_out(sif: Sif) -> Iterator[str]:
    redundant = [group for group in sif.groups if group.redundant]
    yield from about(
        (element.tag for element in sif.elements if not (element.lambda_du or element.pfd_fixed)),
        "λDU is zero for {}, which claims that no dangerous failure ever goes undetected.",
    )
    yield from about(
        (group.name for group in redundant if not group.beta),
        "β is zero in {}, which claims that the channels have no cause of failure in common.",
    )
    yield from about(
        (group.name for group in redundant if group.beta and not _can_fail_undetected(group)),
        "A channel of {} has no λDU, so β gives the group no undetected common-cause failure.",
    )


def _fixed_pfd_spread_thin(sif: Sif) -> list[str]:
    if not any(element.pfd_fixed for element in sif.elements):
        return []
    return about(
        (
            element.tag
            for group in groups_with_fixed_pfd_as_rate(sif)
            for element in group.elements
            if element.pfd_fixed and element.test_interval_h > min(e.test_interval_h for e in group.elements)
        ),
        "The fixed PFD of {} enters the common cause as 2·PFD/T, so its longer test interval lowers the "
        "result. Check that the PFD was stated for that interval, or give a failure rate instead.",
    )


def _can_fail_undetected(node: Node) -> bool:
    if isinstance(node, Element):
        return bool(node.lambda_du or node.pfd_fixed)
    return sum(map(_can_fail_undetected, node.members)) >= node.failures_to_defeat


def _for_other_methods(sif: Sif, method: str) -> Iterator[str]:
    """Inputs that would make the result worse, and that this method has no place for."""
    yield from about(
        (element.tag for element in sif.elements if element.p_tif),
        "PFDavg does not include the test-independent failure probability (p_tif) given for {}. "
        "The PDS method adds it, in its CSU.",
    )
    if method != "pds":
        yield from about(
            (element.tag for element in sif.elements if element.systematic_factor > 1),
            "Only the PDS method raises λDU by the systematic factor given for {}. This result does not.",
        )
    if method != "isa_tr84":
        yield from about(
            (group.name for group in sif.groups if group.lambda_systematic),
            "Only the ISA-TR84 formulas count the systematic rate given for {}. This result does not.",
        )


def _rule_of_thumb(sif: Sif, pfd_avg: float) -> Iterator[str]:
    """Final elements dominate: RRF ≈ 1.5·MTBF/T for one, and that divided by β for a 1oo2 pair."""
    finals = [group for group in sif.subsystems if group.role == "final"]
    if (
        not sif.low_demand
        or len(finals) != 1
        or str(finals[0].vote) not in ("1oo1", "1oo1D", "1oo2", "series")
    ):
        return
    (final,) = finals
    if any(e.pfd_fixed for e in final.elements) or any(g.redundant for g in final.groups() if g is not final):
        return
    estimate = sum(element.lambda_du * element.test_interval_h for element in final.elements) / 1.5
    if final.redundant:
        estimate *= scaled_betas(final, sif.beta_scaling)[0] / 2
    if 0 < estimate < 1 and not 1 / _FAR_FROM_RULE_OF_THUMB <= pfd_avg / estimate <= _FAR_FROM_RULE_OF_THUMB:
        yield (
            f"PFDavg of {scientific(pfd_avg)} is more than a factor of 10 from the {scientific(estimate)} "
            "that a rule of thumb gives from the final elements' λDU and test interval. Check the units, the "
            "test coverage, and whether another subsystem really dominates."
        )
