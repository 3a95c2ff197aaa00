"""The outcome of sampling, in words."""

import math

from calculations.documents import Json


def chance(spread: Json) -> str:
    """Of meeting the limit. Never rounded up, and never certain: it comes from a finite sample."""
    share = spread["p_meets_target"]
    if share is None:
        return ""
    if share > 0.99:
        return "over 99%"
    return "under 1%" if share < 0.01 else f"{math.floor(round(100 * share, 9))}%"
