"""A table is declared by naming its model and key. Its columns follow from the model's fields."""

from collections.abc import Collection, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from sildata.exchange.cells.kinds import Kind
from sildata.exchange.columns import Column, column_of
from sildata.exchange.links import LINKS
from sildata.plant.models import Plant

if TYPE_CHECKING:
    from sildata.exchange.layout import Place

COMMON_SYNONYMS = {
    "plant": ("site", "facility", "installation", "plant code", "plant id"),
    "tag": ("tag no", "tag number", "tag name", "tag id", "tag nr", "instrument tag", "device tag"),
    "sif": ("sif no", "sif number", "sif name", "sif id", "sif tag", "safety function"),
    "description": ("desc", "descr", "service", "service description", "tag description", "sif description"),
    "record": ("record id", "record code", "rate record", "failure rate record"),
}


class Declaration:
    name: ClassVar[str]
    title: ClassVar[str]
    # One sentence for the template and the import page.
    about: ClassVar[str]
    model: ClassVar[Any]
    # The columns that say which object a row is.
    key: ClassVar[tuple[str, ...]]
    # Other names of its file or sheet.
    also_called: ClassVar[tuple[str, ...]] = ()
    # By field: the column's name, if it is not the field's own (less the _h of a duration).
    renamed: ClassVar[Mapping[str, str]] = {}
    # By column: its kind, if the field does not say it all; other headers; other words for its choices.
    kinds: ClassVar[Mapping[str, Kind]] = {}
    synonyms: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    spellings: ClassVar[Mapping[str, Mapping[Any, tuple[str, ...]]]] = {}
    # Editable fields that have no column, on purpose.
    leaves_out: ClassVar[tuple[str, ...]] = ()
    creates_plants: ClassVar[bool] = False
    # False for another program's list, which is only ever read.
    exported: ClassVar[bool] = True

    def fields(self) -> list[Any]:
        fields = self.model._meta.concrete_fields
        return [f for f in fields if f.editable and not f.primary_key and f.name not in self.leaves_out]

    def column(self, field: Any) -> Column | None:
        plain = column_of(field, self.renamed.get(field.name, ""))
        name = plain.name if plain else field.name
        synonyms = (*self.synonyms.get(name, ()), *COMMON_SYNONYMS.get(name, ()))
        return column_of(field, name, self.kinds.get(name), synonyms, self.spellings.get(name))

    def more_columns(self) -> list[Column]:
        """Columns that are not fields of the model."""
        return []

    @cached_property
    def columns(self) -> list[Column]:
        columns = [*filter(None, map(self.column, self.fields())), *self.more_columns()]
        if "plant" in self.key and not any(column.name == "plant" for column in columns):
            owner = next(c.field for c in columns if c.link and LINKS[c.link].in_plant)
            columns.append(plant_column(f"{owner}__plant__code"))
        return sorted(columns, key=lambda c: self.key.index(c.name) if c.name in self.key else len(self.key))

    @cached_property
    def key_fields(self) -> list[str]:
        return [column.field for column in self.columns if column.name in self.key]

    @cached_property
    def stored(self) -> set[str]:
        return {field.name for field in self.model._meta.concrete_fields}

    def needs(self) -> list[str]:
        """The columns without which a sheet cannot be read. The plant can be chosen instead."""
        return [name for name in self.key if name != "plant" or self.model is Plant]

    def is_shown_by(self, columns: Collection[str]) -> bool:
        return len(columns) > 1 and all(name in columns for name in self.needs())

    def prefer(self, column: Column, places: "list[Place]", found: "list[Place]") -> "list[Place]":
        """The one to read of several headers that mean this column, if the table knows."""
        return []


def plant_column(path: str) -> Column:
    synonyms = COMMON_SYNONYMS["plant"]
    return Column("plant", "plant", "Plant", Kind(), "The plant's code.", True, None, Plant, synonyms, path)
