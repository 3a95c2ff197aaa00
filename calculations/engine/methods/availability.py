"""Warnings of the methods that follow a SIF through time."""

from ..model import Sif

# Beyond this PFDavg, time spent failed visibly lowers the frequency of failing.
_SATURATED = 0.1


def availability_warnings(sif: Sif, pfd_avg: float, defeated_h: float) -> list[str]:
    warnings = []
    if defeated_h:
        counted = "PFDavg includes that time" if sif.low_demand else "PFH does not count demands in that time"
        warnings.append(
            f"Bypasses for testing take the whole function out of service for {defeated_h:,.1f} h of the "
            f"mission, and {counted}. Redundant channels that are tested one after another need different "
            "first-test times."
        )
    if pfd_avg > _SATURATED and (not sif.low_demand or sif.target.pfh):
        warnings.append(
            f"The function is in a failed state for {pfd_avg:.0%} of the mission and cannot fail again "
            "meanwhile, so PFH understates the rate at which a working function fails."
        )
    return warnings
