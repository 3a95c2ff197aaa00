"""A worksheet's cell as text, with what its number format adds: a percent sign, a unit, leading zeros."""

import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from sildata.exchange.reading.sheets import Numeric

LITERALS = re.compile(r'"[^"]*"|\\.')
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
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return Numeric(f"{value / timedelta(hours=1)} h")
    return _number(value, cell.number_format or "")


def _number(value: float, shown_as: str) -> Numeric:
    if "%" in LITERALS.sub("", shown_as):
        return Numeric(f"{(Decimal(str(value)) * 100).normalize():f}%")
    whole = value == int(value) and abs(value) < 1e15
    text = str(int(value) if whole else value)
    if whole and re.fullmatch("00+", shown_as):
        return Numeric(text.zfill(len(shown_as)))
    # A format such as 0 "months" shows a unit that the number does not hold.
    unit = "".join(part.strip('"\\') for part in LITERALS.findall(shown_as.split(";")[0])).strip()
    return Numeric(f"{text} {unit}" if re.search(r"[A-Za-z%]", unit) else text)
