from typing import TYPE_CHECKING, Any

from sildata.exchange.batch import Batch
from sildata.exchange.tables.events import TagEvents
from sildata.operations.models import Failure

if TYPE_CHECKING:
    from sildata.exchange.rows import Row


class Failures(TagEvents):
    name = "failures"
    title = "Failures"
    about = "Failures of tags. Leave the class empty until someone has judged it."
    model = Failure
    key = ("plant", "reference")
    also_called = ("failure log",)
    renamed = {"failure_class": "class"}
    synonyms = {
        "reference": ("ref", "ref no"),
        "date": ("failure date",),
        "detection": ("detection method",),
        "class": ("failure class", "classification"),
        "restored": ("repaired", "restored date"),
    }

    def write(self, row: "Row", instance: Any, batch: Batch) -> None:
        # The log may be older than the judgement, and losing a DU would lower the updated rate.
        if instance and instance.failure_class and row.values.get("failure_class") == "":
            del row.values["failure_class"]
            row.note("Failures that are classified already keep their class where the cell is empty.")
        super().write(row, instance, batch)


TABLES = [Failures()]
