from collections.abc import Collection
from typing import TYPE_CHECKING

from sildata.core.models import Role
from sildata.exchange.batch import Batch
from sildata.exchange.tables.base import Table
from sildata.plant.models import Plant

if TYPE_CHECKING:
    from sildata.exchange.rows import Row


class Plants(Table):
    name = "plants"
    title = "Plants"
    about = "A plant's full name and settings. Optional: a plant is created when a tag or SIF first names it."
    model = Plant
    key = ("plant",)
    renamed = {"code": "plant"}
    synonyms = {"name": ("plant name",), "time_zone": ("tz",)}

    def is_shown_by(self, columns: Collection[str]) -> bool:
        return {"plant", "name", "method"} <= set(columns) or {"plant", "time_zone"} <= set(columns)

    def resolve(self, row: "Row", batch: Batch) -> None:
        super().resolve(row, batch)
        user = batch.editor.user
        if row.sound and user and not user.holds_everywhere(Role.ENGINEER):
            # Even "unchanged" would tell this user what another plant holds.
            try:
                batch.find.plant(row.values["code"], create=False)
            except ValueError as error:
                row.refuse("code", str(error))


TABLES = [Plants()]
