"""Numbers and names as they appear in sentences."""

import math
from collections.abc import Iterable

MEASURE_NAMES = {"pfd_avg": "PFDavg", "pfh": "PFH"}
_MOST_NAMES = 8


def scientific(value: float, limit: float | None = None) -> str:
    """To two digits, or more where rounding would carry it onto a SIL boundary, or onto or over `limit`."""
    for decimals in range(1, 17):
        text = f"{value:.{decimals}E}"
        if not math.isfinite(value):
            break
        shown, boundary = float(text), float(f"1E{text.partition('E')[2]}")
        in_band = (shown < boundary) == (float(f"{value:.6E}") < boundary)
        if in_band and _side(shown, limit) == _side(value, limit):
            break
    return text


def _side(value: float, limit: float | None) -> int:
    return 0 if limit is None else (value > limit) - (value < limit)


def against(value: float, limit: float) -> tuple[str, str]:
    """A result on the right side of its limit, and the limit with every digit that it has."""
    digits, exponent = f"{limit:.11E}".split("E")
    return scientific(value, limit), f"{digits.rstrip('0').ljust(3, '0')}E{exponent}"


def compared(one: float, other: float) -> tuple[str, str]:
    """Two results, with as many digits as it takes to tell them apart."""
    first = scientific(one, other)
    return first, scientific(other, float(first))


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
