"""The sentences that a report must state for a SIF and a method."""

from collections.abc import Iterator

from .methods import DEFAULT_METHOD, get_method
from .model import BETA_SCALINGS, HOURS_PER_YEAR, ROUTES, Group, Sif
from .spurious_trips import channel_rate, trip_rate
from .wording import about


def assumptions(sif: Sif, method: str = DEFAULT_METHOD) -> list[str]:
    """Only those that apply to this SIF."""
    return [
        "Failure rates are constant: every device is within its useful life and its specified conditions.",
        f"Every device is as good as new at the start of the mission of "
        f"{sif.mission_time_h / HOURS_PER_YEAR:.4g} y, and a failure that is found is repaired in the "
        "stated time.",
        *get_method(method).assumptions(sif),
        *_tests(sif),
        *_failures(sif, method),
        *_trips(sif, method),
        *_constraints(sif),
    ]


def _tests(sif: Sif) -> Iterator[str]:
    elements = sif.elements
    yield from about(
        (e.tag for e in elements if e.test_coverage == 1),
        "The proof test of {} reveals every dangerous failure.",
    )
    yield from about(
        (e.tag for e in elements if e.test_coverage < 1),
        "Failures that the proof test of {} misses stay hidden until renewal or the end of the mission.",
    )
    yield from about(
        (e.tag for e in elements if e.life_h < sif.mission_time_h),
        "An overhaul at the end of each stated life makes {} as good as new.",
    )
    yield from about(
        (e.tag for e in elements if e.partial_coverage),
        "The partial-test coverage of {} is a share of λDU, and the proof test finds those failures too.",
    )
    if not any(element.test_bypass_h for element in elements):
        yield "No time in bypass is counted: tests do not leave the running process unprotected."


def _failures(sif: Sif, method: str) -> Iterator[str]:
    elements = sif.elements
    if get_method(method).safe_state and any(element.lambda_dd_down for element in elements):
        counted = (
            ""
            if method in ("pds", "split_coverage")
            else " PFDavg takes no such credit, and counts the time to restore the channel."
        )
        yield (
            "PFH assumes that a detected dangerous failure of the last working channel takes the process to "
            f"its safe state.{counted}"
        )
    switched = {e.tag for group in sif.groups if group.vote.diagnostic for e in group.elements}
    yield from about(
        (e.tag for e in elements if e.dd_trips and e.tag not in switched),
        "A detected dangerous failure of {} trips its channel, so it counts towards spurious trips only.",
    )
    yield from about(
        (e.tag for e in elements if e.pfd_fixed),
        "The fixed PFD of {} holds at all times, and no test changes it.",
    )
    if method != "pds" and sif.beta_scaling != "none" and any(group.redundant for group in sif.groups):
        yield f"β and βD are entered for 1oo2 and scaled to each vote ({BETA_SCALINGS[sif.beta_scaling]})."


def _trips(sif: Sif, method: str) -> Iterator[str]:
    groups = sif.groups
    # The PDS trip rate has no term for a channel that stands tripped.
    standing = () if method == "pds" else groups
    yield from about(
        (g.name for g in standing if g.trips_on > 1 and not g.latent_safe_failures),
        "A channel of {} that trips spuriously is noticed at once and restored within its MTTR.",
    )
    yield from about(
        (g.name for g in standing if g.latent_safe_failures),
        "An undetected safe failure in {} stays until a proof test or renewal reveals it.",
    )
    yield from about(
        (g.name for g in groups if g.trips_on > 1 and g.beta_spurious and not _trip_alike(g)),
        "The common cause of spurious trips in {} is β times the geometric mean of the highest channel "
        "rates, as many as it takes to trip.",
    )
    yield from about(
        (g.name for g in groups if g.trips_on > 1 and not g.beta_spurious),
        "No common cause of spurious trips is counted in {}.",
    )
    yield from about((g.name for g in groups if not g.trips_on), "The spurious trip rate leaves out {}.")


def _trip_alike(group: Group) -> bool:
    return len({channel_rate(member, trip_rate) for member in group.members}) == 1


def _constraints(sif: Sif) -> Iterator[str]:
    yield f"Hardware fault tolerance is judged by {ROUTES[sif.architecture_route]}."
    yield "Systematic capability is that of the weakest device, with no credit for redundancy."
    yield from about(
        (element.tag for element in sif.elements if element.prior_use),
        "The systematic capability of {} rests on the site's own evidence of prior use.",
    )
    if sif.architecture_route == "iec61511_2003" and any(element.prior_use for element in sif.elements):
        yield "On devices with the prior-use credit only process settings can be changed, under protection."
