from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError

from sildata.exchange.batch import Batch
from sildata.exchange.tables.base import Table
from sildata.operations.services.in_service import check_in_service
from sildata.plant.models import Tag

if TYPE_CHECKING:
    from sildata.exchange.rows import Row


class Tags(Table):
    name = "tags"
    title = "Tags"
    about = "The devices in a plant, each with its failure-rate record and test regime."
    model = Tag
    key = ("plant", "tag")
    also_called = ("tag list", "instruments", "instrument index", "devices")
    creates_plants = True
    renamed = {"name": "tag"}
    synonyms = {
        "in_service": ("in service date", "installed", "installation date", "commissioned"),
        "test_interval": ("pti", "ti", "t1", "τ", "interval", "proof interval"),
        "test_coverage": ("ptc", "cpt", "coverage"),
        "partial_interval": ("pst interval", "pvst interval", "partial stroke interval"),
        "partial_coverage": ("pst coverage", "pvst coverage", "partial stroke coverage"),
        "mttr": ("mean time to restore", "mean time to repair"),
        "life": ("overhaul",),
    }

    def write(self, row: "Row", instance: Any, batch: Batch) -> None:
        if instance and row.values.get("in_service") not in (None, instance.in_service):
            batch.held.setdefault(self.name, {})[instance.pk] = row
        super().write(row, instance, batch)

    def finish(self, batch: Batch) -> None:
        """The end of the import would refuse a date that passes the tag's history, but not name the row."""
        if not (moved := batch.held.pop(self.name, {})):
            return
        try:
            check_in_service(moved, batch.editor.change_set)
        except ValidationError:
            for pk, row in moved.items():
                with batch.reporting(row):
                    check_in_service([pk], batch.editor.change_set)


TABLES = [Tags()]
