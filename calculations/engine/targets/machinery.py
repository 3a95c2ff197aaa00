"""Performance levels of ISO 13849-1, as commonly known: not checked against the text of the standard."""

from itertools import product

from .requirement import Requirement

# By severity, frequency of exposure and possibility of avoiding the hazard.
REQUIRED_PL: dict[tuple[str, ...], str] = dict(
    zip(product(("S1", "S2"), ("F1", "F2"), ("P1", "P2")), "abbccdde", strict=True)
)
# PFH must lie below the limit.
PFH_LIMITS_BY_PL = {"a": 1e-4, "b": 1e-5, "c": 3e-6, "d": 1e-6, "e": 1e-7}
# The SIL whose band holds each level. The bare limit lies on an edge, and would ask for one SIL less.
_SIL_BY_PL = {"b": 1, "c": 1, "d": 2, "e": 3}


def pl_requirement(level: str) -> Requirement:
    return Requirement(_SIL_BY_PL.get(level), pfh=PFH_LIMITS_BY_PL[level])


def performance_level(pfh: float) -> str | None:
    """The band alone. A performance level also needs a category, MTTFd and diagnostic coverage."""
    return max((level for level, limit in PFH_LIMITS_BY_PL.items() if pfh < limit), default=None)
