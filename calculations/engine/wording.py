"""Numbers and names as they appear in sentences."""

import math
from collections.abc import Iterable

MEASURE_NAMES = {"pfd_avg": "PFDavg", "pfh": "PFH"}
_MOST_NAMES = 8


def scientific(value: float) -> str:
    return f"{value:.1E}"


def compared(value: float, limit: float) -> tuple[str, str]:
    """Both to two digits, or to as many more as it takes to tell them apart."""
    decimals = next((n for n in range(1, 17) if f"{value:.{n}E}" != f"{limit:.{n}E}"), 1)
    digits, exponent = f"{limit:.{decimals}E}".split("E")
    return f"{value:.{decimals}E}", f"{digits.rstrip('0').ljust(3, '0')}E{exponent}"


def percent(probability: float) -> str:
    """Rounded down, so that 89.6% does not read as 90%, nor anything short of certainty as 100%."""
    if 0.99 < probability < 1:
        return "over 99%"
    return "under 1%" if 0 < probability < 0.01 else f"{math.floor(round(100 * probability, 9))}%"


def listed(names: Iterable[str]) -> str:
    """`A, B and C`, each once, and cut short when there are many. Empty for none."""
    unique = list(dict.fromkeys(names))
    if len(unique) > _MOST_NAMES:
        unique[_MOST_NAMES - 1 :] = [f"{len(unique) - _MOST_NAMES + 1} others"]
    return " and ".join(filter(None, (", ".join(unique[:-1]), *unique[-1:])))


def about(names: Iterable[str], sentence: str) -> list[str]:
    """The sentence with the names in place of `{}`, or nothing where there are no names."""
    text = listed(names)
    return [sentence.replace("{}", text, 1)] if text else []
