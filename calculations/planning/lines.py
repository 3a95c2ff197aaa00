"""The lists among a plan's options, as typed or pasted from a spreadsheet. Each raises ValueError."""

import re
from collections.abc import Iterator

from sildata.core import units

MOST_ALLOWED = 12
LONGEST_MONTHS = 600
_NUMBER = r"\d{1,9}(?:\.\d+|,\d{1,2})?"
_UNITS = {word: unit for unit, name in units.DURATION_NAMES.items() for word in (unit, name, name[:-1])}


def read_allowed(text: str) -> tuple[float, ...]:
    """From months to hours."""
    words = re.split(r"[,;\s]+", text.strip(" ,;"))
    if bad := [w for w in words if not (re.fullmatch(_NUMBER, w) and 0.25 <= float(w) <= LONGEST_MONTHS)]:
        raise ValueError(f"“{bad[0]}” is not a number of months from 0.25 to {LONGEST_MONTHS}.")
    if len(words) > MOST_ALLOWED:
        raise ValueError(f"Give at most {MOST_ALLOWED} intervals.")
    return tuple(sorted({units.to_hours(float(word), "mo") for word in words}))


def read_hours(text: str) -> dict[str, float]:
    found = {}
    for name, value in _pairs(text):
        if not (match := re.fullmatch(rf"({_NUMBER})\s*(?:h|hours?)?", value)) or not _number(match[1]):
            raise ValueError(f"“{name}” needs its hours, above zero, as in “XV-101: 4”.")
        found[name] = _number(match[1])
    return found


def read_fixed(text: str) -> dict[str, float | None]:
    """None keeps the present interval."""
    found: dict[str, float | None] = {}
    for name, value in _pairs(text):
        match = re.fullmatch(rf"({_NUMBER})\s*([a-z]+)", value.lower())
        if value and not (match and match[2] in _UNITS and _number(match[1])):
            raise ValueError(f"“{value}” is not an interval with its unit, as in “{name}: 12 mo”.")
        found[name] = units.to_hours(_number(match[1]), _UNITS[match[2]]) if match else None
    return found


def read_together(text: str) -> list[list[str]]:
    lines = (
        [name.strip() for name in re.split(r"[,;\t]", line) if name.strip()] for line in text.splitlines()
    )
    return [names for names in lines if names]


def _pairs(text: str) -> Iterator[tuple[str, str]]:
    seen = set()
    for line in filter(None, map(str.strip, text.splitlines())):
        match = re.fullmatch(r"(.+)[\t:]([^\t:]*)", line)
        name, value = (match[1].strip(), match[2].strip()) if match else (line, "")
        if name in seen:
            raise ValueError(f"“{name}” is there twice.")
        seen.add(name)
        yield name, value


def _number(text: str) -> float:
    return float(text.replace(",", "."))
