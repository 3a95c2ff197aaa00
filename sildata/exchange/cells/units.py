"""The usual spellings of units, in a cell or in a header."""

import re

from sildata.exchange.cells.numbers import plain

DURATIONS = {
    "h": "h|hrs?|hours?",
    "d": "d|days?",
    "w": "w|wks?|weeks?",
    "mo": "mos?|mon|mths?|mnd|months?",
    "y": "y|yrs?|years?|a",
}
_PER, _HOUR, _YEAR = "(?:1?/|per)", f"(?:{DURATIONS['h']})", f"(?:{DURATIONS['y']}|annum)"
RATES = {
    "FIT": rf"fits?(?:per10\^9h)?|{_PER}(?:10\^9|1e\+?0?9|billion){_HOUR}"
    rf"|[x×]?(?:10\^|1?e)-0?9(?:{_PER}{_HOUR})?",
    "per 1e6 h": rf"fpmh|{_PER}(?:10\^6|1e\+?0?6|million|mill?|m){_HOUR}|[x×]?(?:10\^|1?e)-0?6{_PER}{_HOUR}",
    "1/h": rf"{_PER}{_HOUR}|{_HOUR}\^?-1",
    "1/y": rf"{_PER}{_YEAR}|{_YEAR}\^?-1",
}
EXPOSURES = {"h": _HOUR, "y": _YEAR, "1e6 h": rf"[x×]?(?:10\^6|1e\+?0?6|million){_HOUR}"}
SECONDS = {"ms": "ms|msec|milliseconds?", "s": "s|secs?|seconds?", "min": "mins?|minutes?", "h": _HOUR}
SHARES = {"%": "%|percent|pct", "fraction": "fraction|share|0-1|-"}


def unit_named(text: str, spellings: dict[str, str]) -> str | None:
    compact = re.sub(r"[\s.()_]", "", plain(text).lower())
    compact = re.sub(r"^(in(?=..)|failures?|f(?=/))", "", compact)
    return next((unit for unit, pattern in spellings.items() if re.fullmatch(pattern, compact)), None)
