"""What has happened to each tag up to a day, read in a fixed number of queries."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cache, cached_property
from typing import Any, NamedTuple, Protocol, TypeVar
from zoneinfo import ZoneInfo

from django.db.models import QuerySet

from sildata.operations import times
from sildata.operations.models import Bypass, Deferral, Demand, DeviceChange, Failure, Test
from sildata.operations.models.base import Absence
from sildata.operations.models.failures import SAME_FAILURE
from sildata.operations.shutdowns import during_bypass, same_trip
from sildata.operations.times import When
from sildata.plant.models import Member, Tag
from sildata.plant.time_zones import today_in, zone_named

# The classes that leave a device unable to do its job. What nobody has judged is taken to.
DANGEROUS = ("DU", "DD", "")
# In place of a test's kind: a shutdown during a bypass, or on a failed demand.
NO_CREDIT = "no credit"
PROOF = (Test.Kind.PROOF, Test.Kind.SHUTDOWN)
# For a class with a field named `date`.
Day = date


class Tested(NamedTuple):
    date: Day
    kind: str
    result: str
    at: datetime | None = None

    @property
    def when(self) -> When:
        return When(self.date, self.at)


class Found(NamedTuple):
    pk: int
    date: Day
    restored: Day | None
    failure_class: str
    common_cause: bool | None
    at: datetime | None = None

    @property
    def when(self) -> When:
        return When(self.date, self.at)


class Bypassed(NamedTuple):
    pk: int
    start: datetime
    end: datetime | None
    reason: str


class AnyFailure(Protocol):
    @property
    def when(self) -> When: ...
    @property
    def date(self) -> Any: ...
    @property
    def restored(self) -> Any: ...
    @property
    def failure_class(self) -> str: ...


F = TypeVar("F", bound=AnyFailure)


def passed_between(first: When, last: When, passes: Iterable[When]) -> bool:
    return any(first.is_before(passed) and passed.is_before(last) for passed in passes)


def replaced_between(failed: When, last: When, replaced: Iterable[When]) -> bool:
    """A replacement on the day of a failure is taken to follow it, unless their times say otherwise."""
    return any(not new.is_before(failed) and new.is_before(last) for new in replaced)


def _hours_before(first: When, last: When) -> bool:
    """By more than two logs differ on the time of one event."""
    return first.is_before(last) and not same_trip(first, last)


def failures_behind(
    tested: When, failures: Iterable[F], passes: Sequence[When], replaced: Sequence[When]
) -> list[F]:
    """Those of a tag's failures that can be what a test failed on. `passes` are its passed proof tests."""
    return [
        failure
        for failure in failures
        if (
            (failure.date == tested.day and not _hours_before(failure.when, tested))
            or (
                abs(failure.date - tested.day) <= SAME_FAILURE
                and failure.failure_class in ("DU", "")
                and (failure.restored or tested.day) >= tested.day
            )
        )
        and not passed_between(failure.when, tested, passes)
        and not (failure.when.is_before(tested) and replaced_between(failure.when, tested, replaced))
    ]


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
    time_zone: str = ""
    tests: list[Tested] = field(default_factory=list)
    failures: list[Found] = field(default_factory=list)
    bypasses: list[Bypassed] = field(default_factory=list)
    replaced: list[When] = field(default_factory=list)
    absences: list[Absence] = field(default_factory=list)
    # When it was asked for, the kind of test, until when, and who approved it.
    deferrals: list[tuple[date, str, date, str]] = field(default_factory=list)

    @property
    def zone(self) -> ZoneInfo:
        return zone_named(self.time_zone)

    @property
    def replacements(self) -> list[date]:
        return [each.day for each in self.replaced]

    @cached_property
    def proof_tests(self) -> list[date]:
        return sorted(self._credited(PROOF))

    @cached_property
    def partial_tests(self) -> list[date]:
        return sorted(self._credited([Test.Kind.PARTIAL]))

    @cached_property
    def _passes(self) -> list[When]:
        return [test.when for test in self.tests if test.result == "pass" and test.kind in PROOF]

    def _behind(self, test: Tested) -> list[Found]:
        return failures_behind(test.when, self.failures, self._passes, self.replaced)

    @cached_property
    def failed_on_repair(self) -> list[Found]:
        """Failures that were known already when a test failed on their repair day: it may be the retest."""
        failed = [(test.date, self._behind(test)) for test in self.tests if test.result == "fail"]
        return [
            found
            for found in self.failures
            if found.failure_class in DANGEROUS
            and found.restored in (days := [day for day, behind in failed if found in behind])
            and (len(days) > 1 or found.date < days[0])
        ]

    def _restored(self, failure: Found) -> date | None:
        return None if failure in self.failed_on_repair else failure.restored

    def _credited(self, kinds: Sequence[str]) -> Iterator[date]:
        """A failed test counts once what it found is put right. Mending a harmless fault proves nothing."""
        for test in self.tests:
            if test.kind not in kinds:
                continue
            if test.result == "pass":
                yield test.date
            elif (behind := self._behind(test)) and all(map(self._restored, behind)):
                ends = [each.restored for each in behind if each.failure_class in DANGEROUS]
                yield max([test.date, *filter(None, ends)])

    def breakdowns(self) -> Iterator[tuple[str, When, When | None]]:
        """Each dangerous failure's class, when it was first known, and when it was over."""
        dated = {failure.date for failure in self.failures}
        failed = {test.when: self._behind(test) for test in self.tests if test.result == "fail"}
        for found in self.failures:
            if found.failure_class not in DANGEROUS:
                continue
            tests = [test for test, behind in failed.items() if found in behind]
            # A notification with no time adds nothing to the test of that day.
            seen = tests if not found.at and any(t.day == found.date for t in tests) else [found.when, *tests]
            # One that was written some days after its test: the device was down since the test.
            known = min(
                (each for each in seen if each.day == found.date or each.day not in dated), key=_order
            )
            over = When(restored) if (restored := self._restored(found)) else self._seen_to_work_after(seen)
            yield found.failure_class, known, over
        for test in (test for test, behind in failed.items() if not behind):
            yield "", test, self._seen_to_work_after([test])

    def _seen_to_work_after(self, failed: list[When]) -> When | None:
        later = [passed for passed in self._passes if all(each.is_before(passed) for each in failed)]
        later += [new for new in self.replaced if not any(new.is_before(each) for each in failed)]
        return min(later, key=_order, default=None)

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


def _order(when: When) -> tuple[date, float]:
    return when.day, when.at.timestamp() if when.at else -math.inf


def read_histories(tags: QuerySet[Tag], day: date | None = None) -> dict[int, History]:
    """Up to `day`, or else up to today in each tag's plant."""
    columns = (
        *("pk", "name", "plant", "plant__code", "equipment_group", "equipment_group__name", "record"),
        *("record__approved__du_per_h", "in_service", "retired", "test_interval_h", "first_test_h"),
        *("partial_interval_h", "plant__follow_up__grace", "plant__follow_up__records_from"),
        "plant__time_zone",
    )
    today = cache(today_in)
    found = {
        row[0]: History(day or today(row[-1]), *row) for row in tags.order_by("pk").values_list(*columns)
    }

    def rows(model: Any, *names: str) -> Iterator[tuple[History, Any]]:
        events = model.objects.filter(tag__in=tags.order_by().values("pk"), void=False)
        for row in events.order_by("pk").values_list("tag", *names):
            # A tag that was added between two reads is left for the next.
            if (history := found.get(row[0])) and (model is Bypass or row[1] <= history.day):
                yield history, row[1:]

    def by_then(end: date | None, tag: History) -> date | None:
        return end if end and end <= tag.day else None

    def moment(began: date, time: str, tag: History) -> datetime | None:
        return times.when(began, time, tag.zone).at if time else None

    for tag, (began, time, kind, result) in rows(Test, "date", "time", "kind", "result"):
        tag.tests.append(Tested(began, kind, result, moment(began, time, tag)))
    for tag, (began, time, pk, restored, failure_class, common_cause) in rows(
        Failure, "date", "time", "pk", "restored", "failure_class", "common_cause"
    ):
        at = moment(began, time, tag)
        tag.failures.append(Found(pk, began, by_then(restored, tag), failure_class, common_cause, at))
    for tag, (pk, start, end, reason) in rows(Bypass, *Bypassed._fields):
        if start < (midnight := times.end_of(tag.day, tag.zone)):
            tag.bypasses.append(Bypassed(pk, start, end if end and end < midnight else None, reason))
    for tag, (began, time, kind, returned) in rows(DeviceChange, "date", "time", "kind", "returned"):
        if kind == DeviceChange.Kind.REPLACED:
            tag.replaced.append(When(began, moment(began, time, tag)))
        else:
            tag.absences.append((began, by_then(returned, tag)))
    for tag, deferral in rows(Deferral, "date", "kind", "until", "approved_by"):
        tag.deferrals.append(deferral)
    _withhold_credit(tags, found.values())
    return found


def _withhold_credit(tags: QuerySet[Tag], histories: Iterable[History]) -> None:
    """Such a shutdown is refused when it is entered, but older data or a changed SIF can still hold one."""
    credited = [tag for tag in histories if any(test.kind == "shutdown" for test in tag.tests)]
    if not credited:
        return
    failed = Demand.objects.filter(outcome=Demand.Outcome.FAILURE, void=False)
    members = Member.objects.filter(tag__in=tags.order_by().values("pk"), group__sif__demands__in=failed)
    demands = defaultdict(list)
    for pk, day, time in members.values_list("tag", "group__sif__demands__date", "group__sif__demands__time"):
        demands[pk].append((day, time))
    for tag in credited:
        trips = [times.when(day, time, tag.zone) for day, time in demands[tag.pk]]
        for number, test in enumerate(tag.tests):
            if test.kind == "shutdown" and (
                any(during_bypass(test.when, each.start, each.end, tag.zone) for each in tag.bypasses)
                or any(same_trip(test.when, trip) for trip in trips)
            ):
                tag.tests[number] = test._replace(kind=NO_CREDIT)
