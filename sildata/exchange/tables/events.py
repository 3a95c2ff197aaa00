"""What the tables of events share."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, time
from typing import TYPE_CHECKING, Any, ClassVar

from django.db.models import CharField, QuerySet, Value
from django.db.models.functions import Cast, Concat, Trim

from sildata.exchange.batch import Batch
from sildata.exchange.cells.event_times import EventDate
from sildata.exchange.cells.kinds import Kind
from sildata.exchange.tables.base import Table
from sildata.operations import times
from sildata.operations.models import DeviceChange, TagEvent
from sildata.plant.models import Plant

if TYPE_CHECKING:
    from sildata.exchange.rows import Row

# In a row's values: the other days, or starts, under which an earlier import may have stored it.
EARLIER = "stored earlier as"


class Events(Table):
    """The `date` cell holds the time too."""

    kinds: ClassVar[Mapping[str, Kind]] = {"date": EventDate()}
    leaves_out = ("time",)

    def column(self, field: Any) -> Any:
        column = super().column(field)
        return column and (replace(column, path="date_and_time") if field.name == "date" else column)

    def export(self, objects: QuerySet[Any]) -> Any:
        if hasattr(self.model, "time"):
            objects = objects.annotate(
                date_and_time=Trim(Concat(Cast("date", CharField()), Value(" "), "time"))
            )
        return super().export(objects)

    def resolve(self, row: "Row", batch: Batch) -> None:
        super().resolve(row, batch)
        plant, owner = row.values.get("plant"), row.values.get(self.model.owner_field)
        if row.sound and isinstance(plant, Plant):
            if owner:
                owner.plant = plant  # saves the query for it
            self.read_times(row, plant, batch)

    def read_times(self, row: "Row", plant: Plant, batch: Batch) -> None:
        written: datetime | None = row.values.get("date")
        if written is None:
            return
        # Midnight in any zone is how programs write a plain date.
        if written.time() == time.min:
            row.values |= {"date": written.date(), "time": ""}
            return
        local = times.on_clock(written, plant.zone)
        note_odd_time(row, written, local)
        row.values["date"], row.values["time"] = times.day_and_time(local)
        if local.date() != written.date():
            row.values[EARLIER] = [written.date()]

    def stage(self, instance: Any, values: dict[str, Any], batch: Batch) -> None:
        owner = values.get(self.model.owner_field) or getattr(instance, self.model.owner_field, None)
        if owner:
            # Only where the plant itself arrives: a row that was added to an export gets every check.
            arrived = "name" in batch.editor.touched.get(type(owner), {}).get(owner.pk, ())
            instance.from_export = batch.from_export and arrived
            self.preload(instance, owner, batch)
        super().stage(instance, values, batch)

    def preload(self, instance: Any, owner: Any, batch: Batch) -> None:
        """Give the event what its checks would otherwise ask the database for, row by row."""
        if isinstance(instance, TagEvent) and not isinstance(instance, DeviceChange):
            if "absences" not in batch.held:
                batch.held["absences"] = absences = defaultdict(list)
                removals = DeviceChange.objects.filter(kind=DeviceChange.Kind.REMOVED, void=False)
                for tag_id, removed, returned in removals.values_list("tag", "date", "returned"):
                    absences[tag_id].append((removed, returned))
            instance.absences = batch.held["absences"][owner.pk]


def note_odd_time(row: "Row", written: datetime, local: datetime) -> None:
    if times.is_skipped(local):
        row.note(f"There was no {local:%H:%M} on {local.date()}: the clocks went forward. Check that row.")
    elif times.is_repeated(local) and not written.tzinfo:
        second = local.replace(fold=1).isoformat(" ", "minutes")
        row.note(
            f"{local:%Y-%m-%d %H:%M} came twice, as the clocks went back. For the second, write {second}."
        )
