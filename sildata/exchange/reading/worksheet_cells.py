"""A worksheet's cell as text, with what its number format adds: a percent sign, a unit, leading zeros."""

import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from sildata.exchange.reading.sheets import Converted, Numeric, Scientific

LITERALS = re.compile(r'"[^"]*"|\\.')
# A format that builds a name from a whole number, such as "PT-"000.
PATTERN = re.compile(r'(?:"[^"]*"|\\.|[0 -])+')
ESCAPE = re.compile("_x(00[01][0-9A-F]|005F)_")


def cell_text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return ESCAPE.sub(lambda match: chr(int(match[1], 16)), value) if "_x00" in value else value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime):
        return Converted(value.isoformat(" ").removesuffix(" 00:00:00"))
    if isinstance(value, date | time):
        return Converted(value.isoformat())
    if isinstance(value, timedelta):
        return Numeric(f"{value / timedelta(hours=1)} h")
    return _number(value, cell.number_format or "")


def _number(value: float, shown_as: str) -> Numeric:
    if "%" in LITERALS.sub("", shown_as):
        return Numeric(f"{(Decimal(str(value)) * 100).normalize():f}%")
    whole = value == int(value) and abs(value) < 1e15
    text = str(int(value) if whole else value)
    if whole and value >= 0 and PATTERN.fullmatch(shown_as) and "0" in LITERALS.sub("", shown_as):
        return Numeric(_filled(shown_as, text))
    # A format such as 0 "months" shows a unit that the number does not hold.
    unit = "".join(part.strip('"\\') for part in LITERALS.findall(shown_as.split(";")[0])).strip()
    kind = Scientific if re.search("0[Ee][+-]0", shown_as) else Numeric
    return kind(f"{text} {unit}" if re.search(r"[A-Za-z%]", unit) else text)


def _filled(pattern: str, digits: str) -> str:
    parts = re.findall(f"{LITERALS.pattern}|.", pattern)
    count = parts.count("0")
    digits = digits.zfill(count)
    # The first place takes all the digits that the others leave.
    first = len(digits) - count + 1
    places = iter([digits[:first], *digits[first:]])
    return "".join(next(places) if part == "0" else part.strip('"\\') for part in parts).strip()
