from sildata.exchange.cells.quantities import Frequency
from sildata.exchange.tables.base import Table
from sildata.plant.models import Sif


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
    spellings = {"mode": {"low_demand": ("low",), "high_demand": ("high",)}}


TABLES = [Sifs()]
