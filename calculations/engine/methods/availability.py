"""What the methods that follow a SIF through time must say about the time that it is down."""

import math
from dataclasses import replace

from ..model import Sif
from ..wording import percent, scientific
from .base import Figures, Measures

# Beyond this PFDavg, time spent failed visibly lowers the frequency of failing.
_SATURATED = 0.1
# A share of working time under this is lost in rounding.
_NEVER_WORKING = 1e-9


def with_working_rate(sif: Sif, measures: Measures) -> Measures:
    """Sets `pfh_while_working` where PFH is judged and the function is often failed."""
    if measures.pfd_avg <= _SATURATED or (sif.low_demand and not sif.target.pfh):
        return measures
    working = 1 - measures.pfd_avg
    rate = (measures.pfh or 0.0) / working if working > _NEVER_WORKING else math.inf
    return replace(measures, pfh_while_working=rate)


def with_availability(sif: Sif, figures: Figures) -> Figures:
    total, defeated_h, warnings = with_working_rate(sif, figures.total), figures.defeated_h, []
    if defeated_h:
        counted = "PFDavg includes that time" if sif.low_demand else "PFH does not count demands in that time"
        warnings.append(
            f"Bypasses for testing take the whole function out of service for {defeated_h:,.1f} h of the "
            f"mission, and {counted}. Redundant channels that are tested one after another need different "
            "first-test times."
        )
    if (rate := total.pfh_while_working) is not None:
        warnings.append(
            f"The function is in a failed state for {percent(total.pfd_avg)} of the mission and cannot fail "
            "again meanwhile, so PFH understates the rate at which a working function fails"
            + (f", which is {scientific(rate)} per hour" if rate < math.inf else "")
            + ". A PFH limit or band is confirmed only if that rate meets it too."
        )
    return replace(figures, total=total, warnings=tuple(warnings))
