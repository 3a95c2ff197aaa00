from typing import TYPE_CHECKING, Any

from sildata.exchange.batch import Batch
from sildata.exchange.cells.quantities import Frequency
from sildata.exchange.tables.base import Table
from sildata.plant.models import Sif

if TYPE_CHECKING:
    from sildata.exchange.rows import Row


class Sifs(Table):
    name = "sifs"
    title = "SIFs"
    about = "The safety instrumented functions and their targets."
    model = Sif
    key = ("plant", "sif")
    also_called = ("sif list", "safety functions")
    creates_plants = True
    renamed = {"name": "sif", "demand_rate_per_y": "demand_rate"}
    kinds = {"target_pfh": Frequency("1/h"), "target_spurious_trip_rate": Frequency("1/h")}
    synonyms = {
        "mode": ("demand mode",),
        "target_sil": ("sil target", "required sil", "sil required", "sil"),
        "target_pfd": ("pfd target", "required pfd"),
        "mission_time": ("lifetime", "mission"),
        "response_time_s": ("response time",),
        "process_safety_time_s": ("process safety time",),
    }
    spellings = {
        "mode": {"low_demand": ("low",), "high_demand": ("high",)},
        "trip_direction": {"high": ("rising",), "low": ("falling",)},
        "valve_action": {"close": ("closes",), "open": ("opens",)},
    }

    def write(self, row: "Row", instance: Any, batch: Batch) -> None:
        super().write(row, instance, batch)
        sif = instance or Sif(**{name: v for name, v in row.values.items() if name in self.stored})
        for problem in sif.target_of_wrong_kind().values():
            row.note(f"{sif} keeps a target of the wrong kind. Correct it. {problem}")

    def stage(self, instance: Any, values: dict[str, Any], batch: Batch) -> None:
        instance.from_export = batch.from_export and instance.pk is None
        super().stage(instance, values, batch)


TABLES = [Sifs()]
