"""Tables of events that are known by when they happened. A day may hold several, and voided ones."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, ClassVar

from django.db.models import Max, QuerySet

from sildata.core.database import batches
from sildata.exchange.batch import Batch
from sildata.exchange.tables.base import differs
from sildata.exchange.tables.event_matching import match
from sildata.exchange.tables.events import EARLIER, Events
from sildata.operations.warnings import CHECKS, warnings_for

if TYPE_CHECKING:
    from sildata.exchange.rows import Row

Key = tuple[Any, ...]
MOST_WARNINGS = 20


class TimedEvents(Events):
    # As `event_matching.match` takes them.
    telling: ClassVar[tuple[str, ...]] = ()

    def identity(self, row: "Row") -> Key:
        # Any number of voided events can share a time.
        own = (row.source, row.number) if row.values.get("void") else None
        return (*self._day_of(row), row.values.get("time"), own)

    def advice_on_duplicate(self, row: "Row") -> str:
        advice = " If they are two events, give each its time, as in 2025-06-03 04:10."
        return advice if row.values.get("time") == "" else ""

    def _day_of(self, row: "Row") -> Key:
        return super().identity(row)

    def load(self, rows: Iterable["Row"], batch: Batch) -> None:
        """A row that is surely new or unchanged is done at once. The rest wait until all are read."""
        stored = self.model.objects.filter(pk__lte=self.model.objects.aggregate(last=Max("pk"))["last"] or 0)
        taken: set[int] = set()
        waiting: dict[Key, list[Row]] = defaultdict(list)
        for chunk in batches(self.distinct(rows, batch)):
            by_day = self._stored_by_day(stored, chunk)
            for row in chunk:
                events = by_day.get(self._day_of(row), ())
                if same := next(
                    (e for e in events if e.pk not in taken and self._is_as_stored(row, e)), None
                ):
                    taken.add(same.pk)
                    batch.tally.unchanged += 1
                elif any(key in by_day for key in self._days_of(row)):
                    waiting[self._day_of(row)].append(row)
                else:
                    self._write(row, None, batch)
            batch.editor.flush()
        self._load_waiting(waiting, stored, taken, batch)
        self._warn(batch)

    def _load_waiting(
        self, waiting: dict[Key, list["Row"]], stored: QuerySet, taken: set[int], batch: Batch
    ) -> None:
        unmatched = []
        for days in batches(waiting):
            by_day = self._stored_by_day(stored, [row for day in days for row in waiting[day]])
            for day in days:
                found = match([row.values for row in waiting[day]], by_day.get(day, ()), self.telling, taken)
                for position, row in enumerate(waiting[day]):
                    if position in found:
                        self._write(row, found[position], batch)
                    else:
                        unmatched.append(row)
            # Before any new event, which may need a time that one of these gives up.
            batch.editor.flush()
        for chunk in batches(unmatched):
            by_day = self._stored_by_day(stored, chunk)
            for row in chunk:
                earlier = [
                    e
                    for key in self._days_of(row)[1:]
                    for e in by_day.get(key, ())
                    if not getattr(e, "time", "")
                ]
                self._write(row, match([row.values], earlier, self.telling, taken).get(0), batch)
            batch.editor.flush()

    def _days_of(self, row: "Row") -> list[Key]:
        day, place = self._day_of(row), self.identifying.index(self.model.begins)
        return [day, *((*day[:place], other, *day[place + 1 :]) for other in row.values.get(EARLIER, ()))]

    def _stored_by_day(self, stored: QuerySet, rows: list["Row"]) -> dict[Key, list[Any]]:
        keys = [key for row in rows for key in self._days_of(row)]
        columns = dict(zip(self.identifying, zip(*keys, strict=True), strict=True))
        owner, begins = self.model.owner_field, self.model.begins
        within = {
            f"{owner}__in": set(columns[owner]),
            f"{begins}__range": (min(columns[begins]), max(columns[begins])),
        }
        found = defaultdict(list)
        for event in stored.filter(**within).order_by("pk"):
            found[tuple(map(event.serializable_value, self.identifying))].append(event)
        return found

    def _is_as_stored(self, row: "Row", event: Any) -> bool:
        values = {"void": False} | row.values
        return not any(differs(event, name, value) for name, value in values.items() if name in self.stored)

    def _write(self, row: "Row", event: Any, batch: Batch) -> None:
        if event and event.void and "void" not in row.values:
            row.note(
                "Some rows are stored as entered by mistake, and stay so. The column “void” changes that."
            )
            batch.tally.unchanged += 1
            return
        if event and row.values.get("time") == "":
            del row.values["time"]
        elif event and "time" in row.values and not event.time:
            row.note(
                "Some rows give the time of an event that is stored with its date alone. Each is taken to be "
                "that event. If it is a second one, give the stored one its own time first."
            )
        with batch.reporting(row):
            self.write(row, event, batch)

    def _warn(self, batch: Batch) -> None:
        written = batch.editor.touched.get(self.model, ()) if self.model in CHECKS else ()
        texts: dict[str, None] = {}
        for keys in batches(written):
            events = (
                self.model.objects.filter(pk__in=keys).select_related(self.model.owner_field).order_by("pk")
            )
            texts |= {text: None for each in warnings_for(list(events)).values() for text in each}
        more = len(texts) - MOST_WARNINGS
        batch.outcome.notes += list(texts)[:MOST_WARNINGS] + [f"{self.title}: {more} more like these."] * (
            more > 0
        )
