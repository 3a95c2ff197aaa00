"""The digests of a follow-up report whose basis has version 1, so that it can still be told if it holds.

That version hashed Python's own spelling of its objects. The spelling is written out here, and must never
change: it is no longer tied to any class. `tests/releases` holds such a report.
"""

from collections import defaultdict
from datetime import date, datetime, time, timedelta
from typing import Any

from django.utils import timezone

from calculations.documents import Json
from reports.attachments import sha256
from sildata.operations.models import Bypass, Deferral, Demand, DeviceChange, Failure, Test
from sildata.plant.models import Plant, Tag

# How each value of a tag was spelled, and where it is read from.
TAG_COLUMNS = {
    "pk": "pk",
    "name": "name",
    "plant_id": "plant",
    "plant": "plant__code",
    "group_id": "equipment_group",
    "group": "equipment_group__name",
    "record_id": "record",
    "lambda_du": "record__approved__du_per_h",
    "in_service": "in_service",
    "retired": "retired",
    "test_interval_h": "test_interval_h",
    "first_test_h": "first_test_h",
    "partial_interval_h": "partial_interval_h",
    "grace": "plant__follow_up__grace",
    "records_from": "plant__follow_up__records_from",
}
EVENTS = ("tests", "failures", "bypasses", "replacements", "absences", "deferrals")


def digests(plant: Plant, since: date, until: date, results: list[tuple[int, str, str | None]]) -> Json:
    """`results` has each SIF's id, status and input hash."""
    events = _events(plant, until)
    tags = []
    for row in Tag.objects.filter(plant=plant).order_by("pk").values_list(*TAG_COLUMNS.values()):
        values = [f"{name}={value!r}" for name, value in zip(TAG_COLUMNS, row, strict=True)]
        values += [f"{name}=[{', '.join(events[row[0], name])}]" for name in EVENTS]
        tags.append(f"{row[0]}: History(day={until!r}, {', '.join(values)})")
    demands = Demand.objects.filter(sif__plant=plant, void=False, date__lte=until).order_by("date", "pk")
    failures = Failure.objects.filter(plant=plant, void=False, date__range=(since, until))
    history = "[{{{}}}, {!r}, {!r}]".format(
        ", ".join(tags),
        list(demands.values_list("sif", "date", "kind", "outcome", "description")),
        list(failures.order_by("date", "pk").values_list("pk", "version")),
    )
    return {"history": sha256(history.encode()), "design": sha256(repr(results).encode())}


def _events(plant: Plant, day: date) -> dict[tuple[int, str], list[str]]:
    found = defaultdict(list)
    midnight = datetime.combine(day + timedelta(days=1), time.min, timezone.get_default_timezone())

    def rows(model: Any, *names: str) -> Any:
        up_to = {"start__lt": midnight} if model is Bypass else {"date__lte": day}
        events = model.objects.filter(tag__plant=plant, void=False, **up_to)
        return events.order_by("pk").values_list("tag", *names)

    def by_then(end: date | None) -> date | None:
        return end if end and end <= day else None

    for tag, *test in rows(Test, "date", "kind", "result"):
        found[tag, "tests"].append(repr(tuple(test)))
    for tag, pk, began, restored, kind, common in rows(
        Failure, "pk", "date", "restored", "failure_class", "common_cause"
    ):
        found[tag, "failures"].append(
            f"Found(pk={pk}, date={began!r}, restored={by_then(restored)!r}, "
            f"failure_class={kind!r}, common_cause={common})"
        )
    for tag, pk, start, end, reason in rows(Bypass, "pk", "start", "end", "reason"):
        end = end if end and end < midnight else None
        found[tag, "bypasses"].append(f"Bypassed(pk={pk}, start={start!r}, end={end!r}, reason={reason!r})")
    for tag, began, kind, returned in rows(DeviceChange, "date", "kind", "returned"):
        if kind == "replaced":
            found[tag, "replacements"].append(repr(began))
        else:
            found[tag, "absences"].append(repr((began, by_then(returned))))
    for tag, *deferral in rows(Deferral, "date", "kind", "until", "approved_by"):
        found[tag, "deferrals"].append(repr(tuple(deferral)))
    return found
