"""Puts a tag's history on the engine's clock, which here counts hours since 1970."""

import math
from datetime import date, tzinfo
from functools import lru_cache, partial
from typing import NamedTuple

from django.utils import timezone

from calculations.engine import Element
from calculations.engine.as_operated import Service
from sildata.operations.history import History
from sildata.operations.times import end_of, start_of

FAILED = "failed, with no repair recorded"


class Outage(NamedTuple):
    start_h: float
    end_h: float
    why: str
    bypass_id: int | None = None


@lru_cache(maxsize=20_000)
def hours_at(day: date, zone: tzinfo) -> float:
    """An event that has only a date happened as that day began, in its plant's time zone."""
    return start_of(day, zone).timestamp() / 3600


def outages(tag: History, element: Element, now_h: float) -> list[Outage]:
    clock = partial(hours_at, zone=tag.zone)

    def at_least(repair_h: float, start_h: float, end_h: float) -> float:
        """Dates alone would make an outage that ends on its first day take no time."""
        return min(max(end_h, start_h + repair_h), now_h)

    found = [
        Outage(b.start.timestamp() / 3600, b.end.timestamp() / 3600 if b.end else math.inf, "bypassed", b.pk)
        for b in tag.bypasses
    ]
    for removed, returned in tag.absences:
        end_h = at_least(element.mrt_h, clock(removed), clock(returned)) if returned else math.inf
        found.append(Outage(clock(removed), end_h, "taken out of service"))
    for failure_class, known, over in tag.breakdowns():
        detected = failure_class == "DD"
        if detected and element.dd_trips:
            continue
        start_h, end_h = clock(known.day), math.inf
        if over:
            end_h = over.at.timestamp() / 3600 if over.at else clock(over.day)
            # An end with no time is counted from the start of its day, so the failure must be too.
            if known.at and over.at:
                start_h = known.at.timestamp() / 3600
            end_h = at_least(element.mttr_h if detected else element.mrt_h, start_h, end_h)
        found.append(Outage(start_h, end_h, FAILED))
    return found


def service(tag: History, element: Element, out: list[Outage]) -> Service:
    """Nothing counts as done that is not on record, but for one test before the records begin."""
    assert tag.in_service
    clock = partial(hours_at, zone=tag.zone)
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


def moment_of(day: date, zone: tzinfo) -> float:
    """Now, or the last second of an earlier day."""
    return min(timezone.now().timestamp(), end_of(day, zone).timestamp() - 1) / 3600
