"""What has happened to each tag up to a day, read in a fixed number of queries."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any, NamedTuple, Protocol, TypeVar

from django.db.models import QuerySet
from django.utils import timezone

from sildata.operations.models import Bypass, Deferral, DeviceChange, Failure, Test
from sildata.operations.models.base import Absence
from sildata.plant.models import Tag

# A notification is often dated a few days from the test that led to it.
SAME_FAILURE = timedelta(days=7)
# The classes that leave a device unable to do its job. What nobody has judged is taken to.
DANGEROUS = ("DU", "DD", "")
# For a class with a field named `date`.
Day = date


class Found(NamedTuple):
    pk: int
    date: Day
    restored: Day | None
    failure_class: str
    common_cause: bool | None


class Bypassed(NamedTuple):
    pk: int
    start: datetime
    end: datetime | None
    reason: str


class AnyFailure(Protocol):
    @property
    def date(self) -> Any: ...
    @property
    def restored(self) -> Any: ...
    @property
    def failure_class(self) -> str: ...


F = TypeVar("F", bound=AnyFailure)


def failures_behind(tested: date, failures: Iterable[F]) -> list[F]:
    """Those of a tag's failures that can be what a test failed on."""
    return [
        failure
        for failure in failures
        if failure.date == tested
        or (
            abs(failure.date - tested) <= SAME_FAILURE
            and failure.failure_class in ("DU", "")
            and (failure.restored or tested) >= tested
        )
    ]


def start_of(day: date) -> datetime:
    return timezone.make_aware(datetime.combine(day, time.min))


@dataclass
class History:
    """An end that came after `day` has not come yet."""

    day: date
    pk: int
    name: str
    plant_id: int
    plant: str
    group_id: int | None
    group: str | None
    record_id: int | None
    lambda_du: float | None
    in_service: date | None
    retired: bool
    test_interval_h: float
    first_test_h: float | None
    partial_interval_h: float | None
    grace: float | None
    records_from: date | None
    tests: list[tuple[date, str, str]] = field(default_factory=list)
    failures: list[Found] = field(default_factory=list)
    bypasses: list[Bypassed] = field(default_factory=list)
    replacements: list[date] = field(default_factory=list)
    absences: list[Absence] = field(default_factory=list)
    # When it was asked for, the kind of test, until when, and who approved it.
    deferrals: list[tuple[date, str, date, str]] = field(default_factory=list)

    @cached_property
    def proof_tests(self) -> list[date]:
        return sorted(self._credited(partial=False))

    @cached_property
    def partial_tests(self) -> list[date]:
        return sorted(self._credited(partial=True))

    def _credited(self, partial: bool) -> Iterator[date]:
        """A failed test counts only from the day that what it found was put right."""
        for day, kind, result in self.tests:
            if (kind == "partial") != partial:
                continue
            if result == "pass":
                yield day
            elif (ends := [f.restored for f in failures_behind(day, self.failures)]) and all(ends):
                yield max([day, *filter(None, ends)])

    def breakdowns(self) -> Iterator[tuple[str, date, date | None]]:
        """Each dangerous failure's class, the day it was first known, and the day it was over."""
        dated = {failure.date for failure in self.failures}
        # A notification that was written some days after its test: the device was down since the test.
        failed = [day for day, _, result in self.tests if result == "fail" and day not in dated]
        for found in self.failures:
            if found.failure_class in DANGEROUS:
                known = min([found.date, *(day for day in failed if failures_behind(day, [found]))])
                yield found.failure_class, known, found.restored or self._seen_to_work_after(found.date)

    def _seen_to_work_after(self, failed: date) -> date | None:
        passed = [day for day, kind, result in self.tests if result == "pass" and kind != "partial"]
        later = [day for day in passed if day > failed] + [day for day in self.replacements if day >= failed]
        return min(later, default=None)

    @property
    def failures_on_record(self) -> list[Found]:
        return [failure for failure in self.failures if failure.date >= (self.records_from or date.min)]

    @property
    def removed(self) -> bool:
        return any(returned is None for _, returned in self.absences)

    @cached_property
    def periods(self) -> list[tuple[date, date]]:
        """When it is known to have been in service with its failures on record."""
        if self.in_service is None:
            return []
        start, end = max(self.in_service, self.records_from or date.min), self.day
        if self.retired and not self.removed:
            # Nobody said when it left, so it is counted only up to its last sign of life.
            end = max([start, *(test[0] for test in self.tests), *(f.date for f in self.failures)])
        periods = []
        for removed, returned in sorted(self.absences, key=lambda absence: absence[0]):
            periods.append((start, min(removed, end)))
            start = max(start, returned or date.max)
        return [(first, last) for first, last in [*periods, (start, end)] if first < last]

    def hours(self, since: date = date.min, until: date = date.max) -> float:
        return 24.0 * sum(max((min(last, until) - max(first, since)).days, 0) for first, last in self.periods)


def read_histories(tags: QuerySet[Tag], day: date) -> dict[int, History]:
    columns = (
        *("pk", "name", "plant", "plant__code", "equipment_group", "equipment_group__name", "record"),
        *("record__approved__du_per_h", "in_service", "retired", "test_interval_h", "first_test_h"),
        *("partial_interval_h", "plant__follow_up__grace", "plant__follow_up__records_from"),
    )
    found = {row[0]: History(day, *row) for row in tags.order_by("pk").values_list(*columns)}
    midnight = start_of(day + timedelta(days=1))

    def rows(model: Any, *names: str) -> Iterator[tuple[History, Any]]:
        up_to = {"start__lt": midnight} if model is Bypass else {"date__lte": day}
        events = model.objects.filter(tag__in=tags.order_by().values("pk"), void=False, **up_to)
        for row in events.order_by("pk").values_list("tag", *names):
            # A tag that was added between two reads is left for the next.
            if history := found.get(row[0]):
                yield history, row[1:]

    def by_then(end: date | None) -> date | None:
        return end if end and end <= day else None

    for history, test in rows(Test, "date", "kind", "result"):
        history.tests.append(test)
    for history, (pk, began, restored, *rest) in rows(Failure, *Found._fields):
        history.failures.append(Found(pk, began, by_then(restored), *rest))
    for history, (pk, start, end, reason) in rows(Bypass, *Bypassed._fields):
        history.bypasses.append(Bypassed(pk, start, end if end and end < midnight else None, reason))
    for history, (began, kind, returned) in rows(DeviceChange, "date", "kind", "returned"):
        if kind == DeviceChange.Kind.REPLACED:
            history.replacements.append(began)
        else:
            history.absences.append((began, by_then(returned)))
    for history, deferral in rows(Deferral, "date", "kind", "until", "approved_by"):
        history.deferrals.append(deferral)
    return found
