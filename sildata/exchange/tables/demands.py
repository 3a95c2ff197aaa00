from typing import Any

from sildata.exchange.batch import Batch
from sildata.exchange.tables.timed_events import TimedEvents
from sildata.operations.models import Demand
from sildata.operations.models.demands import ServiceDates, service_dates


class Demands(TimedEvents):
    name = "demands"
    title = "Demands"
    about = "Real demands on a SIF, and its spurious trips."
    model = Demand
    key = ("plant", "sif", "date")
    telling = ("kind", "outcome")
    also_called = ("trips",)
    synonyms = {"date": ("demand date", "trip date"), "kind": ("type",), "outcome": ("result",)}

    def preload(self, instance: Any, owner: Any, batch: Batch) -> None:
        known = batch.held.setdefault("service dates", {})
        if owner.plant_id not in known:
            known[owner.plant_id] = service_dates(owner.plant.sifs.values_list("pk", flat=True))
        instance.service = known[owner.plant_id].get(owner.pk, ServiceDates())


TABLES = [Demands()]
