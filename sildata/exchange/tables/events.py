"""What the tables of events share."""

from collections import defaultdict
from typing import Any

from sildata.exchange.batch import Batch
from sildata.exchange.tables.base import Table
from sildata.operations.models import DeviceChange


class TagEvents(Table):
    def stage(self, instance: Any, values: dict[str, Any], batch: Batch) -> None:
        if "absences" not in batch.held:
            batch.held["absences"] = absences = defaultdict(list)
            removals = DeviceChange.objects.filter(kind=DeviceChange.Kind.REMOVED, void=False)
            for tag_id, removed, returned in removals.values_list("tag", "date", "returned"):
                absences[tag_id].append((removed, returned))
        instance.absences = batch.held["absences"][values["tag"].pk if values.get("tag") else instance.tag_id]
        super().stage(instance, values, batch)
