"""A result's lists as rows."""

from calculations.documents import Json
from sildata.core import display

MOST_CONTRIBUTIONS = 9


def event_name(event: Json) -> str:
    return f"Common cause in {event['name']}" if event["kind"] == "common_cause" else event["name"]


def contributions(result: Json) -> list[tuple[str, float]]:
    """The largest shares, and the rest as one."""
    rows = [(event_name(part), part["share"]) for part in result["contributions"] or () if part["share"]]
    if len(rows) <= MOST_CONTRIBUTIONS:
        return rows
    largest, rest = rows[: MOST_CONTRIBUTIONS - 1], rows[MOST_CONTRIBUTIONS - 1 :]
    return [*largest, (f"{len(rest)} others", sum(share for _, share in rest))]


def time_in_band(result: Json) -> list[tuple[str, float]]:
    shares = sorted((result["time_in_band"] or {}).items(), reverse=True)
    return [(display.sil(int(level)), share) for level, share in shares if share]
