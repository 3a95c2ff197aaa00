from collections.abc import Collection
from typing import TYPE_CHECKING, Any

from django.db.models import QuerySet

from sildata.exchange.batch import Batch
from sildata.exchange.tables.base import Table
from sildata.exchange.tables.library import records_of, types_of
from sildata.library.models import EquipmentType
from sildata.plant.models import Plant

if TYPE_CHECKING:
    from sildata.exchange.rows import Row


class EquipmentTypes(Table):
    name = "equipment_types"
    title = "Equipment types"
    about = "Optional: arranges the equipment types in a tree."
    model = EquipmentType
    key = ("equipment",)
    renamed = {"name": "equipment"}
    synonyms = {"equipment": ("equipment type",)}

    def is_shown_by(self, columns: Collection[str]) -> bool:
        return {"equipment", "parent"} <= set(columns)

    def write(self, row: "Row", instance: Any, batch: Batch) -> None:
        # A row above may have named this type as its parent, or written it with other capitals.
        known = batch.find.known(EquipmentType)
        instance = batch.find.twin(known, row.values["name"])
        if instance is None or batch.find.adopt(EquipmentType, instance.name):
            instance = known[row.values["name"]] = batch.editor.save(instance or EquipmentType(), row.values)
            batch.created(instance, [str(value) for value in row.values.values()])
        else:
            row.values["name"] = instance.name
            super().write(row, instance, batch)
            # The check for loops reads the database.
            batch.editor.flush()

    def of_plant(self, plant: Plant) -> QuerySet[Any]:
        return EquipmentType.objects.filter(pk__in=types_of(records_of(plant)))


TABLES = [EquipmentTypes()]
