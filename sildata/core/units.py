"""Units of time, rate and share. Scaling is decimal, so that 90% and 0.9 are one number."""

from decimal import Decimal

HOURS_IN = {"h": 1, "d": 24, "mo": 730, "y": 8760}
DURATION_NAMES = {"h": "hours", "d": "days", "mo": "months", "y": "years"}

# The hours that a rate's unit counts failures over.
RATE_HOURS = {"FIT": 10**9, "per 1e6 h": 10**6, "1/h": 1, "1/y": HOURS_IN["y"]}
RATE_NAMES = {"FIT": "FIT (per 10⁹ h)", "per 1e6 h": "per 10⁶ h", "1/h": "per hour", "1/y": "per year"}


def scale(value: float, times: int = 1, over: int = 1) -> float:
    return float(Decimal(str(value)) * times / over)


def could_be_share(percent: float, *, is_beta: bool) -> bool:
    """Whether a percentage may be a slip for a share of 1. Only for a β are 0.5% and 1% usual."""
    return 0 < percent < 0.5 if is_beta else 0 < percent <= 1


def to_hours(value: float, unit: str) -> float:
    return scale(value, times=HOURS_IN[unit])


def per_hour(value: float, unit: str) -> float:
    return scale(value, over=RATE_HOURS[unit])


def split_hours(hours: float) -> tuple[float, str]:
    """A duration in the unit an engineer would say it in: 20 y, 18 mo, 14 d, 24 h."""
    for unit, at_least in (("y", 5), ("mo", 1), ("d", 7)):
        count, rest = divmod(hours, HOURS_IN[unit])
        if rest == 0 and count >= at_least:
            return count, unit
    return hours, "h"
