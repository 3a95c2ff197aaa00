"""Which stored event each row of one day is, if any.

A day can hold several events, voided ones among them. A row may give a time that the stored event lacks,
or the reverse: release 0.1.0 dropped the time of a date cell.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from sildata.exchange.tables.base import differs

Values = Mapping[str, Any]


def match(
    rows: Sequence[Values], events: Sequence[Any], telling: Sequence[str], taken: set[int]
) -> dict[int, Any]:
    """By the row's position. The best fits are paired first, and each event is added to `taken`.

    `telling` names the fields by which two events that may be one are told apart, such as a test's result.
    """
    fits = [
        (fit, position, event.pk, event)
        for position, row in enumerate(rows)
        for event in events
        if (fit := _fit(row, event, events, telling))
    ]
    found: dict[int, Any] = {}
    for _, position, pk, event in sorted(fits, key=lambda each: each[:3]):
        if position not in found and pk not in taken:
            found[position] = event
            taken.add(pk)
    return found


def _fit(row: Values, event: Any, events: Sequence[Any], telling: Sequence[str]) -> tuple[int, ...] | None:
    """The lower, the better. None if they cannot be one."""
    time, held = row.get("time", ""), _time_of(event)
    same_time = time == held
    if time and held and not same_time:
        return None
    differing = [name for name in telling if name in row and differs(event, name, row[name])]
    if event.void and "void" not in row:
        # The same row again must not bring it back, and another must not vanish in it.
        if differing:
            return None
    elif not same_time and any(_contradicts(row, event, name) for name in (*telling, "description")):
        return None
    live = not row.get("void", event.void)
    if live and any(
        not other.void and _time_of(other) == (time or held) for other in events if other != event
    ):
        return None
    others = sum(differs(event, name, value) for name, value in row.items() if hasattr(event, name))
    return bool(differing), not same_time, row.get("void", False) != event.void, others


def _contradicts(row: Values, event: Any, name: str) -> bool:
    return bool(row.get(name) and getattr(event, name) and differs(event, name, row[name]))


def _time_of(event: Any) -> str:
    return getattr(event, "time", "")
