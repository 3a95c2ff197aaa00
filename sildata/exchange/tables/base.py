"""A table is declared by naming its model and key. Import, template and export follow from that."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from django.core.exceptions import ValidationError
from django.db.models import Model, QuerySet

from sildata.core.database import batches
from sildata.core.fields import label_of, show_value
from sildata.exchange.batch import Batch
from sildata.exchange.cells.kinds import Kind, tidy
from sildata.exchange.columns import Column, column_of
from sildata.exchange.links import LINKS, AlreadyRefused
from sildata.plant.models import Plant

if TYPE_CHECKING:
    from sildata.exchange.layout import Place
    from sildata.exchange.rows import Row

COMMON_SYNONYMS = {
    "plant": ("site", "facility", "installation", "plant code", "plant id"),
    "tag": ("tag no", "tag number", "tag name", "tag id", "tag nr", "instrument tag", "device tag"),
    "sif": ("sif no", "sif number", "sif name", "sif id", "sif tag", "safety function"),
    "description": ("desc", "descr", "service", "service description"),
    "record": ("record id", "record code", "rate record", "failure rate record"),
}


class Table:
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

    def prefer(self, column: Column, places: "list[Place]") -> "list[Place]":
        """The one to read of several headers that mean this column, if the table knows."""
        return []

    # Import

    def load(self, rows: Iterable["Row"], batch: Batch) -> None:
        for chunk in batches(self.distinct(rows, batch)):
            existing = self.existing(chunk)
            for row in chunk:
                with batch.reporting(row):
                    self.write(row, existing.get(self.identity(row)), batch)
                self.note_refusal(row, batch)
            batch.editor.flush()

    def distinct(self, rows: Iterable["Row"], batch: Batch) -> Iterator["Row"]:
        """The sound rows with their names looked up, each key once."""
        seen: dict[tuple[Any, ...], tuple[Any, int, int]] = {}
        for row in rows:
            content = hash(frozenset((name, repr(value)) for name, value in row.values.items()))
            if row.sound:
                self.resolve(row, batch)
            if not row.sound:
                self.note_refusal(row, batch)
                continue
            source, number, first = seen.setdefault(self.identity(row), (row.source, row.number, content))
            if (source, number) == (row.source, row.number):
                yield row
            elif first == content:
                batch.tally.skip("repeated rows")
            else:
                place = f"row {number}" + f" of {source.label}" * (source is not row.source)
                row.refuse(
                    "", f"Conflicting duplicate: {place} has the same {', '.join(self.key)} but other values."
                )

    def resolve(self, row: "Row", batch: Batch) -> None:
        """Replace names by the objects that they name."""
        values = row.values
        for column in self.columns:
            name = values.get(column.field)
            if name is None or name == "":
                if column.name in self.key and column.required:
                    return row.refuse(column.field, f"The cell is empty. Every row needs its {column.name}.")
                continue
            if column.link is None:
                continue
            try:
                if column.link is Plant:
                    values[column.field] = batch.find.plant(name, create=self.creates_plants)
                else:
                    values[column.field] = batch.find.find(column.link, name, values.get("plant"))
            except AlreadyRefused:
                row.sound = False
            except ValueError as error:
                row.refuse(column.field, str(error))
            except ValidationError as error:
                row.refuse(column.field, " ".join(error.messages))
            if not row.sound and column.link is Plant:
                break
        return None

    def note_refusal(self, row: "Row", batch: Batch) -> None:
        if not row.sound and self.model in LINKS:
            batch.find.refused[self.model].add(row.values.get(LINKS[self.model].by, ""))

    @cached_property
    def identifying(self) -> list[str]:
        return [name for name in self.key_fields if name in self.stored]

    def identity(self, row: "Row") -> tuple[Any, ...]:
        return tuple(_plain(row.values.get(name, self._default(name))) for name in self.identifying)

    def _default(self, name: str) -> Any:
        return self.model._meta.get_field(name).get_default()

    def existing(self, rows: list["Row"]) -> dict[tuple[Any, ...], Any]:
        found = self.model._default_manager.order_by()
        for name, values in zip(self.identifying, zip(*map(self.identity, rows), strict=True), strict=True):
            if None in values:
                continue
            # Two long IN lists would make the database try every pair.
            dated = isinstance(values[0], date)
            found = found.filter(
                **{f"{name}__range": (min(values), max(values))} if dated else {f"{name}__in": set(values)}
            )
        return {tuple(map(instance.serializable_value, self.identifying)): instance for instance in found}

    def write(self, row: "Row", instance: Any, batch: Batch) -> None:
        values = {name: value for name, value in row.values.items() if name in self.stored}
        if instance is None:
            instance = self.model()
            self.stage(instance, values, batch)
            batch.created(instance, [str(value) for value in values.values()])
            return
        for name, value in values.items():
            if isinstance(value, Model) and instance.serializable_value(name) == value.pk:
                setattr(instance, name, value)  # saves the query for it
        before = {
            name: getattr(instance, name) for name, value in values.items() if differs(instance, name, value)
        }
        if not before:
            batch.tally.unchanged += 1
            return
        self.stage(instance, {name: values[name] for name in before}, batch)
        exact = [(name, str(old), str(values[name])) for name, old in before.items()]
        batch.changed(instance, (str(instance), exact), change_lines(self.model, before, values))

    def stage(self, instance: Any, values: dict[str, Any], batch: Batch) -> None:
        """Override this where a service has rules of its own for a write."""
        batch.editor.stage(instance, values)

    # Export

    def of_plant(self, plant: Plant) -> QuerySet[Any]:
        """What an export of the plant holds."""
        return self.model._default_manager.filter(**{self.model.plant_path: plant.pk})

    def export(self, objects: QuerySet[Any]) -> Iterator[tuple[Any, ...]]:
        """The values of each object, in the order of the columns."""
        paths = [column.path or column.field for column in self.columns]
        ordered = objects if objects.query.order_by else objects.order_by(*paths[: len(self.key)], "pk")
        return ordered.prefetch_related(None).values_list(*paths, "pk").iterator()


def plant_column(path: str) -> Column:
    synonyms = COMMON_SYNONYMS["plant"]
    return Column("plant", "plant", "Plant", Kind(), "The plant's code.", True, None, Plant, synonyms, path)


def differs(instance: Model, name: str, value: Any) -> bool:
    held = instance.serializable_value(name)
    # Line ends and outer spaces do not survive a spreadsheet, and are no change.
    return (tidy(held) if isinstance(held, str) else held) != _plain(value)


def change_lines(
    model: Any, before: Mapping[str, Any], after: Mapping[str, Any]
) -> Iterator[tuple[str, str, str]]:
    for name, old in before.items():
        field = model._meta.get_field(name)
        yield label_of(field), show_value(field, old), show_value(field, after[name])


def _plain(value: Any) -> Any:
    return value.pk if isinstance(value, Model) else value
