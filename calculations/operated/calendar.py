"""Puts a tag's history on the engine's clock, which here counts hours since 1970."""

import math
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from django.utils import timezone

from calculations.engine import Element
from calculations.engine.as_operated import Service
from sildata.operations.history import History, start_of


class Outage(NamedTuple):
    start_h: float
    end_h: float
    why: str
    bypass_id: int | None = None


@lru_cache(maxsize=20_000)
def clock(day: date) -> float:
    """An event that has only a date happened as that day began, in the site's one time zone."""
    return start_of(day).timestamp() / 3600


def outages(tag: History, element: Element, now_h: float) -> list[Outage]:
    found = [
        Outage(b.start.timestamp() / 3600, b.end.timestamp() / 3600 if b.end else math.inf, "bypassed", b.pk)
        for b in tag.bypasses
    ]
    for removed, returned in tag.absences:
        found.append(
            Outage(clock(removed), clock(returned) if returned else math.inf, "taken out of service")
        )
    for failure_class, known, restored in tag.breakdowns():
        detected = failure_class == "DD"
        if detected and element.dd_trips:
            continue
        start_h, end_h = clock(known), math.inf
        if restored:
            # Dates alone would make a repair on the same day take no time.
            end_h = min(
                max(clock(restored), start_h + (element.mttr_h if detected else element.mrt_h)), now_h
            )
        found.append(Outage(start_h, end_h, "failed, with no repair recorded"))
    return found


def service(tag: History, element: Element, out: list[Outage]) -> Service:
    """Nothing counts as done that is not on record, but for one test before the records begin."""
    assert tag.in_service
    proof_tests_h = [clock(day) for day in tag.proof_tests]
    if tag.records_from and (assumed_h := clock(tag.records_from) - element.test_interval_h) > clock(
        tag.in_service
    ):
        proof_tests_h.append(assumed_h)
    return Service(
        clock(tag.in_service),
        proof_tests_h,
        [clock(day) for day in tag.partial_tests],
        [clock(day) for day in tag.replacements],
        [(outage.start_h, outage.end_h) for outage in out],
    )


def moment_of(day: date) -> float:
    """Now, or the last second of an earlier day."""
    return min(timezone.now(), start_of(day + timedelta(days=1)) - timedelta(seconds=1)).timestamp() / 3600
