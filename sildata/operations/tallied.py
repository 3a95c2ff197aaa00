"""Today's cohorts and due tests, added up by the database, so that a page need not read every history."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

from django.db.models import Case, Count, F, Min, Q, QuerySet, Sum, Value, When
from django.db.models.functions import Greatest

from sildata.library.models import Record
from sildata.operations.cohorts import COUNTS, Cohort
from sildata.operations.due import SOON, STATES, Due, next_tests
from sildata.operations.history import read_histories
from sildata.operations.models.tallies import NextTest, Tally
from sildata.plant.models import Plant, Tag
from sildata.plant.time_zones import today_in


@dataclass
class Today:
    """Today's date in each plant, for a query on rows that have a `plant`."""

    usual: date
    # The plants whose time zone puts them on another day.
    elsewhere: Mapping[int, date] = field(default_factory=dict)

    @classmethod
    def of(cls, zones_by_plant: Mapping[int, str]) -> "Today":
        usual, days = today_in(""), {pk: today_in(zone) for pk, zone in zones_by_plant.items()}
        return cls(usual, {pk: day for pk, day in days.items() if day != usual})

    def at(self, plant_id: int) -> date:
        return self.elsewhere.get(plant_id, self.usual)

    def expression(self, of_day: Callable[[date], Any] = lambda day: day) -> Case:
        cases = [
            When(plant__in=[pk for pk in self.elsewhere if self.at(pk) == day], then=Value(of_day(day)))
            for day in set(self.elsewhere.values())
        ]
        return Case(*cases, default=Value(of_day(self.usual)))


def tallied_cohorts(tallies: QuerySet[Tally]) -> dict[int, list[Cohort]]:
    """By equipment group."""
    plants = list(Plant.objects.values_list("pk", "code", "time_zone"))
    codes, today = {pk: code for pk, code, _ in plants}, Today.of({pk: zone for pk, _, zone in plants})
    days = F("past_days") + Greatest(today.expression(date.toordinal) - F("serving_from"), 0)
    sums = {"tags": Count("*"), "hours": Sum(days) * 24.0}
    rows = list(
        tallies.filter(group_key__isnull=False)
        .values_list("group_key", "plant", "record_key")
        .annotate(first=Min("since"), **{f"all_{name}": sums.get(name, Sum(name)) for name in COUNTS})
    )
    rates = dict(Record.objects.values_list("pk", "approved__du_per_h"))
    found = defaultdict(list)
    for group, plant, record, since, *counts in rows:
        if plant not in codes:
            continue  # Added between the two reads.
        begun = since if since and since < today.at(plant) else None
        found[group].append(Cohort(codes[plant], record, rates.get(record), begun, *counts))
    return found


@dataclass
class DueTests(Sequence[Due]):
    """`next_tests` of many tags, of which only the slice that is asked for is read."""

    rows: QuerySet[NextTest]
    today: Today
    state: str | None = None

    def __post_init__(self) -> None:
        self.day, self.soon = self.today.expression(), self.today.expression(lambda day: day + SOON)

    @cached_property
    def _states(self) -> dict[str, Q]:
        """As `Deadline.state_on` has them."""
        late, soon = Q(due__lt=self.day), self.soon
        undeferred = late & Q(deferred_until__lt=self.day)
        return {
            "overdue": undeferred & Q(grace_until__lt=self.day),
            "unknown": Q(due=None),
            "grace": undeferred & Q(grace_until__gte=self.day),
            "deferred": late & Q(deferred_until__gte=self.day),
            "soon": Q(due__gte=self.day, due__lte=soon),
            "later": Q(due__gt=soon),
        }

    @property
    def _in_service(self) -> QuerySet[NextTest]:
        return self.rows.filter(in_service__lte=self.day)

    @cached_property
    def by_plant(self) -> dict[int, Counter[str]]:
        """How many are in each state, and as "asked" how many have a deferral that waits for approval."""
        tests = self._states | {"asked": Q(asked_until__gte=self.day)}
        counts = {key: Count("pk", filter=test) for key, test in tests.items()}
        rows = self._in_service.values_list("plant").annotate(**counts)
        return {plant: Counter(dict(zip(counts, found, strict=True))) for plant, *found in rows}

    @cached_property
    def counts(self) -> Counter[str]:
        return sum(self.by_plant.values(), Counter())

    @property
    def pressing_tags(self) -> QuerySet:
        return self._in_service.filter(Q(due=None) | Q(due__lte=self.soon)).values("tag")

    @property
    def _shown(self) -> list[str]:
        return [self.state] if self.state else list(STATES)

    def __len__(self) -> int:
        return sum(self.counts[state] for state in self._shown)

    def __getitem__(self, which: Any) -> Any:
        if not isinstance(which, slice):
            return self[which : which + 1 or None][0]
        start, stop, _ = which.indices(len(self))
        keys: list[tuple[int, str]] = []
        for state in self._shown:
            count = self.counts[state]
            if max(start, 0) < min(stop, count):
                rows = self._in_service.filter(self._states[state]).order_by(
                    "due", "tag__name", "kind", "tag"
                )
                keys += rows.values_list("tag", "kind")[max(start, 0) : stop]
            start, stop = start - count, stop - count
        tags = read_histories(Tag.objects.filter(pk__in=[tag for tag, _ in keys]))
        dues = {(due.tag.pk, due.kind): due for due in next_tests(tags.values())}
        return [dues[key] for key in keys if key in dues]
