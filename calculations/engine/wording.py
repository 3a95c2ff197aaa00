"""Numbers and names as they appear in sentences."""

from collections.abc import Iterable

MEASURE_NAMES = {"pfd_avg": "PFDavg", "pfh": "PFH"}
_MOST_NAMES = 8


def scientific(value: float) -> str:
    return f"{value:.1E}"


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
