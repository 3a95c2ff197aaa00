"""The default method: the SIF's fault tree, evaluated over the mission."""

from ...common_cause import takes_fixed_pfd_as_rate
from ...model import Group, Sif
from ...wording import about
from ..availability import with_availability
from ..base import Figures, Method
from ..channels import about_1oo2d
from ..markov import diagnostic_assumptions
from . import averages
from .diagnostic import nearest_tree, why_no_chain


def evaluate(sif: Sif) -> Figures:
    return with_availability(sif, averages.evaluate(sif))


def _diagnostic_assumptions(sif: Sif) -> list[str]:
    reason = why_no_chain(sif)
    if not reason:
        return diagnostic_assumptions(sif)
    return about_1oo2d(
        sif,
        "The 1oo2D voting of {} is approximated by a fault tree: as 1oo2, in which every detected failure, "
        "safe or dangerous, takes its channel out until it is restored. Switching over succeeds for a share "
        "K = {K} of the dangerous ones; the rest defeat the group until that repair, and count in full in "
        f"PFH. The Markov model does not apply. {reason}",
    )


def groups_with_fixed_pfd_as_rate(sif: Sif) -> list[Group]:
    groups = nearest_tree(sif).groups
    return [g for g in groups if g.redundant and g.beta and takes_fixed_pfd_as_rate(g, sif.mission_time_h)]


def assumptions(sif: Sif) -> list[str]:
    common = [group for group in sif.groups if group.redundant and group.beta]
    return [
        "The SIF is evaluated as a fault tree at each moment of the mission, with every test on time. "
        "PFDavg is the mean of that curve, and PFH the sum of its rises divided by the mission time.",
        *about(
            (group.name for group in common if group.vote.m == 1),
            "A common-cause failure in {} defeats the whole group, at β times the geometric mean of the "
            "channels' rates. A test that reveals it in one channel leads to the repair of all.",
        ),
        *about(
            (group.name for group in common if group.vote.m != 1),
            "A common-cause failure in {} defeats the whole group, at β times the geometric mean of the k "
            "highest channel rates, where k failed channels defeat it. Each channel is repaired at its own "
            "test, so the failure lasts until fewer than k are left.",
        ),
        *about(
            (group.name for group in groups_with_fixed_pfd_as_rate(sif)),
            "In the common cause of {}, a fixed PFD counts as the rate 2·PFD/T.",
        ),
        *about(
            (element.tag for element in sif.elements if element.test_bypass_h),
            "Each proof test of {} takes the device out of service for the stated bypass time, with the "
            "process running.",
        ),
        *about(sif.shared_tags, "Used in more than one place, and counted as one device each: {}."),
        *_diagnostic_assumptions(sif),
    ]


METHOD = Method("time_dependent", "Time-dependent fault tree", evaluate, assumptions)
