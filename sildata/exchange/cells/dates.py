"""Dates and times as people and their programs write them."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
SERIAL = re.compile(r"[1-7]\d{4}([.,]\d+)?")
# English, German, Dutch, Scandinavian, French, Spanish, Portuguese and Italian.
MONTH_NAMES = (
    "january januar januari janvier enero janeiro gennaio",
    "february februar februari février fevrier febrero fevereiro febbraio",
    "march märz mrz maart mrt mars marts marzo março",
    "april avril abril aprile",
    "may mai mei maj mayo maio maggio",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august augustus augusti août aout agosto",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember desember décembre diciembre dezembro dicembre",
)
CLOCK = re.compile(
    r"(?:T|,?\s+)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?\s*(?:([ap])\.?m\.?)?\s*(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE,
)
NUMERIC = re.compile(r"(\d{1,4})\s?([./-])\s?(\d{1,2})\s?\2\s?(\d{1,4})\.?")
FILLER = re.compile(
    r"(?<=\d)(st|nd|rd|th)\b|\b(of|de)\b|^(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b"
)


def from_serial(text: str, *, from_1904: bool) -> datetime:
    epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
    return epoch + timedelta(seconds=round(float(text.replace(",", ".")) * 86400))


def readings(text: str) -> dict[str, datetime]:
    """Each order of day, month and year in which the text is a date. The key is "" if its form settles it."""
    text = re.sub(r"\s+", " ", text)
    found = {}
    clock = CLOCK.search(text)
    for order, (year, month, day) in _parts(text[: clock.start()] if clock else text).items():
        with suppress(ValueError):
            found[order] = datetime.combine(date(_year(year), int(month), int(day)), _time(clock))
    return found


def _parts(text: str) -> dict[str, tuple[str, str, str]]:
    if re.fullmatch(r"\d{8}", text):
        return {"": (text[:4], text[4:6], text[6:])}
    if match := NUMERIC.fullmatch(text):
        first, mark, second, third = match.groups()
        if len(first) == 4:
            return {"": (first, second, third)}
        orders = {"dmy": (third, second, first), "mdy": (third, first, second)}
        return orders | ({"ymd": (first, second, third)} if mark == "-" and len(third) == 2 else {})
    words = re.findall(r"\d+|[^\W\d_]+", FILLER.sub(" ", text.lower()))
    numbers = [word for word in words if word.isdecimal()]
    if len(words) != 3 or len(numbers) != 2:
        return {}
    name = next(word for word in words if word not in numbers)
    months = [n for n, names in enumerate(MONTH_NAMES, 1) if len(name) > 2 and f" {name}" in f" {names}"]
    year, day = numbers if len(numbers[0]) == 4 else reversed(numbers)
    return {"": (year, str(months[0]), day)} if len(months) == 1 else {}


def _year(text: str) -> int:
    if len(text) == 2:
        # A certificate may expire some years ahead; anything further is last century.
        return int(text) + (2000 if 2000 + int(text) <= date.today().year + 20 else 1900)
    if not 1900 < int(text) < 2200:
        raise ValueError(text)
    return int(text)


def _time(clock: re.Match[str] | None) -> time:
    if not clock:
        return time()
    hour, minute, second, fraction, half, zone = clock.groups()
    hours = int(hour)
    if half and hours <= 12:
        hours = hours % 12 + 12 * (half.lower() == "p")
    offset = "Z" if zone and zone.isalpha() else zone or ""
    return time.fromisoformat(f"{hours:02}:{minute}:{second or '00'}.{fraction or 0}{offset}")
