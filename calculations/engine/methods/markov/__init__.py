"""A multi-phase Markov chain for each group of like channels."""

from ...model import Sif
from ...wording import about
from ..base import Method
from ..channels import about_1oo2d
from .mission import evaluate


def diagnostic_assumptions(sif: Sif) -> list[str]:
    return about_1oo2d(
        sif,
        "In {} (1oo2D), a channel with a detected failure, safe or dangerous, is out until it is restored. "
        "Switching over succeeds for a share K = {K} of the dangerous ones; otherwise the group is down "
        "until that repair. The group is solved as a Markov chain, with no credit for staggered tests.",
    )


def assumptions(sif: Sif) -> list[str]:
    return [
        "Each redundant group and each single device is a Markov chain, solved exactly from test to test. "
        "Repair times are exponential, and channels that are under repair at once are restored together.",
        *about(
            (g.name for g in sif.groups if g.redundant and len({e.first_test_h for e in g.elements}) > 1),
            "No credit is taken for the staggered proof tests in {}.",
        ),
        *about(
            (element.tag for element in sif.elements if element.test_bypass_h),
            "The bypass of {} at each proof test takes the whole function out of service.",
        ),
        *about(sif.shared_tags, "Every redundant group that uses {} counts it in full."),
        *diagnostic_assumptions(sif),
    ]


METHOD = Method("markov", "Multi-phase Markov model", evaluate, assumptions)
