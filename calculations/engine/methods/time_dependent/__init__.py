"""The default method: the SIF's fault tree, evaluated over the mission."""

from ...model import Sif
from ...wording import about
from ..base import Method
from ..markov import diagnostic_assumptions
from .averages import evaluate


def assumptions(sif: Sif) -> list[str]:
    return [
        "The SIF is evaluated as a fault tree at each moment of the mission, with every test on time. "
        "PFDavg is the mean of that curve, and PFH the sum of its rises divided by the mission time.",
        *about(
            (group.name for group in sif.groups if group.redundant and group.beta),
            "A common-cause failure in {} defeats the whole group, at β times the geometric mean of the "
            "channels' rates. A test that reveals it in one channel leads to the repair of all.",
        ),
        *about(
            (element.tag for element in sif.elements if element.test_bypass_h),
            "Each proof test of {} takes the device out of service for the stated bypass time, with the "
            "process running.",
        ),
        *about(sif.shared_tags, "Used in more than one place, and counted as one device each: {}."),
        *diagnostic_assumptions(sif),
    ]


METHOD = Method("time_dependent", "Time-dependent fault tree", evaluate, assumptions)
