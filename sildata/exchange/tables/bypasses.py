from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from typing import TYPE_CHECKING, Any

from django.db.models import QuerySet

from sildata.core.models import Change
from sildata.exchange.batch import Batch
from sildata.exchange.cells.event_times import PlantTime
from sildata.exchange.tables.events import EARLIER, note_odd_time
from sildata.exchange.tables.timed_events import TimedEvents
from sildata.operations import times
from sildata.operations.models import Bypass, Test
from sildata.plant.models import Plant
from sildata.plant.time_zones import zone_named

if TYPE_CHECKING:
    from sildata.exchange.rows import Row


class Bypasses(TimedEvents):
    name = "bypasses"
    title = "Bypasses"
    about = "Times when a tag was bypassed or overridden."
    model = Bypass
    key = ("plant", "tag", "start")
    telling = ("end",)
    kinds = {"start": PlantTime(), "end": PlantTime()}
    also_called = ("overrides", "bypass log")
    synonyms = {"start": ("from", "start time", "start date"), "end": ("to", "until", "end time", "end date")}

    def read_times(self, row: "Row", plant: Plant, batch: Batch) -> None:
        values = row.values
        if (start := values.get("start")) and not start.tzinfo:
            values[EARLIER] = [
                start.replace(tzinfo=zone).astimezone(UTC) for zone in _earlier_zones(plant, batch)
            ]
        for name in ("start", "end"):
            if written := values.get(name):
                local = times.on_clock(written, plant.zone)
                note_odd_time(row, written, local)
                if name == "end" and not written.tzinfo:
                    local = times.after(local, values.get("start"))
                values[name] = local.astimezone(UTC)

    def preload(self, instance: Any, owner: Any, batch: Batch) -> None:
        super().preload(instance, owner, batch)
        if "shutdowns" not in batch.held:
            batch.held["shutdowns"] = shutdowns = defaultdict(list)
            for test in Test.objects.shutdowns().select_related("tag__plant"):
                shutdowns[test.tag_id].append(test)
        instance.shutdowns = batch.held["shutdowns"][owner.pk]

    def export(self, objects: QuerySet[Any]) -> Iterator[tuple[Any, ...]]:
        zones = {plant.code: plant.zone for plant in Plant.objects.all()}
        for row in super().export(objects):
            yield tuple(
                _with_offset(cell, zones[row[0]]) if isinstance(cell, datetime) else cell for cell in row
            )


def _with_offset(moment: datetime, zone: tzinfo) -> datetime:
    """In a named zone, a time in the hour that comes twice would equal no other."""
    return moment.astimezone(timezone(moment.astimezone(zone).utcoffset() or timedelta()))


def _earlier_zones(plant: Plant, batch: Batch) -> list[tzinfo]:
    """The same file may have been read in one of these, before the plant got its present zone."""
    known = batch.held.setdefault("earlier zones", {})
    if plant.pk not in known:
        changes = Change.of(plant).filter(created=False, values__has_key="time_zone")
        zones = (zone_named(change.values["time_zone"][0] or "") for change in changes)
        known[plant.pk] = [zone for zone in dict.fromkeys(zones) if zone != plant.zone]
    return known[plant.pk]


TABLES = [Bypasses()]
