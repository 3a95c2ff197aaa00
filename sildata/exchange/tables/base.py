"""How a table's rows are written to the database, and read from it for an export."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Any

from django.core.exceptions import FieldDoesNotExist, ValidationError
from django.db.models import Model, QuerySet

from sildata.core.database import batches
from sildata.core.fields import label_of, show_value
from sildata.core.text_rules import has_line_break, is_name, on_one_line
from sildata.exchange.batch import Batch
from sildata.exchange.cells.kinds import tidy
from sildata.exchange.columns import Column
from sildata.exchange.links import LINKS, AlreadyRefused
from sildata.exchange.tables.declaration import Declaration
from sildata.plant.models import Plant

if TYPE_CHECKING:
    from sildata.exchange.rows import Row


TOTALS = ("total", "totals", "sum", "grand total")


class Table(Declaration):
    def load(self, rows: Iterable["Row"], batch: Batch) -> None:
        for chunk in batches(self.distinct(rows, batch)):
            existing = self.existing(chunk)
            for row in chunk:
                with batch.reporting(row):
                    self.write(row, existing.get(self.identity(row)), batch)
                self.note_refusal(row, batch)
            batch.editor.flush()

    def finish(self, batch: Batch) -> None:
        """Called in every import, after this table's rows if it has any."""

    def distinct(self, rows: Iterable["Row"], batch: Batch) -> Iterator["Row"]:
        """The sound rows with their names looked up, each key once."""
        seen: dict[tuple[Any, ...], tuple[Any, int, int]] = {}
        for row in rows:
            self.join_lines_of_names(row, batch)
            content = hash(repr(sorted(row.values.items())))
            # Also after a refused cell, so that a row's errors show together.
            if row.sound or all(name in row.values for name in self.key_fields):
                self.resolve(row, batch)
            if not row.sound:
                self.note_refusal(row, batch)
                continue
            source, number, first = seen.setdefault(self.identity(row), (row.source, row.number, content))
            if (source, number) == (row.source, row.number):
                yield row
            elif first == content:
                if not batch.tally.skipped:
                    row.note(f"Rows that repeat another count once. The first is row {row.number}.")
                batch.tally.skip("repeated rows")
            else:
                place = f"row {number}" + f" of {source.label}" * (source is not row.source)
                clash = f"Conflicting duplicate: {place} has the same {', '.join(self.key)} but other values."
                row.refuse("", clash + self.advice_on_duplicate(row))

    def advice_on_duplicate(self, row: "Row") -> str:
        return ""

    def join_lines_of_names(self, row: "Row", batch: Batch) -> None:
        """A wrapped cell is no other name. One that is stored with its line break stays so."""
        for key, field in self.name_fields.items():
            name = row.values.get(key)
            if isinstance(name, str) and has_line_break(name):
                stored = batch.find.with_line_breaks(field).get(name)
                row.values[key] = stored or on_one_line(name)
                if not stored:
                    where = row.source.layout.where(key)
                    row.note(f"A name has one line, so each line break in column {where} is read as a space.")

    @cached_property
    def name_fields(self) -> dict[str, Any]:
        """For each column that holds a name, the field that stores it, which may be another model's."""
        found = {}
        for column in self.columns:
            model, field = self.model, None
            with suppress(FieldDoesNotExist):
                for step in (column.path or column.field).split("__"):
                    field = model._meta.get_field(step)
                    model = field.related_model
                if field and is_name(field):
                    found[column.field] = field
        return found

    def resolve(self, row: "Row", batch: Batch) -> None:
        """Replace names by the objects that they name."""
        values = row.values
        for column in self.named:
            name = values.get(column.field)
            if name is None or name == "":
                if column.name in self.key and column.required:
                    return row.refuse(column.field, "The cell is empty. Every row needs a value here.")
                continue
            if column.link is None:
                if self.model in LINKS and column.field == LINKS[self.model].by:
                    values[column.field] = batch.find.as_stored(self.model, name, values.get("plant"))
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
            if column.link is Plant and not isinstance(values[column.field], Plant):
                break
        return None

    @cached_property
    def named(self) -> list[Column]:
        return [column for column in self.columns if column.link or column.name in self.key]

    def note_refusal(self, row: "Row", batch: Batch) -> None:
        if not row.sound and self.model in LINKS:
            batch.find.refused[self.model].add(row.values.get(LINKS[self.model].by, ""))

    @cached_property
    def identifying(self) -> list[str]:
        return [name for name in self.key_fields if name in self.stored]

    def identity(self, row: "Row") -> tuple[Any, ...]:
        return tuple(
            _plain(row.values[name] if name in row.values else self._default(name))
            for name in self.identifying
        )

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
            self.doubt_new(row, batch)
            self.stage(instance, values, batch)
            batch.created(instance, [str(value) for value in values.values()])
            batch.tally.show((label, now) for label, _, now in change_lines(self.model, values, values))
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
        row.note_emptied(before, values)
        exact = [(name, str(old), str(values[name])) for name, old in before.items()]
        batch.changed(instance, (str(instance), exact), change_lines(self.model, before, values))

    def doubt_new(self, row: "Row", batch: Batch) -> None:
        if link := LINKS.get(self.model):
            name, kind = row.values[link.by], self.model._meta.verbose_name
            if name.casefold().rstrip(":") in TOTALS:
                raise ValueError(f"“{name}” looks like a row of totals, not a {kind}. Remove the row.")
            if other := batch.find.lookalike(self.model, name, row.values.get("plant")):
                row.note(f"“{name}” becomes a new {kind}, beside the existing “{other}”. Is it the same one?")

    def stage(self, instance: Any, values: dict[str, Any], batch: Batch) -> None:
        """Override this where a service has rules of its own for a write."""
        batch.editor.stage(instance, values)

    def of_plant(self, plant: Plant) -> QuerySet[Any]:
        """What an export of the plant holds."""
        return self.model._default_manager.filter(**{self.model.plant_path: plant.pk})

    def export(self, objects: QuerySet[Any]) -> Iterator[tuple[Any, ...]]:
        """The values of each object, in the order of the columns."""
        paths = [column.path or column.field for column in self.columns]
        ordered = objects if objects.query.order_by else objects.order_by(*paths[: len(self.key)], "pk")
        return ordered.prefetch_related(None).values_list(*paths).iterator()


def differs(instance: Model, name: str, value: Any) -> bool:
    held = instance.serializable_value(name)
    # Line ends and outer spaces do not survive a spreadsheet, and are no change.
    return _plain(value) not in (held, tidy(held) if isinstance(held, str) else held)


def change_lines(
    model: Any, before: Mapping[str, Any], after: Mapping[str, Any]
) -> Iterator[tuple[str, str, str]]:
    for name, old in before.items():
        field = model._meta.get_field(name)
        yield label_of(field), show_value(field, old), show_value(field, after[name])


def _plain(value: Any) -> Any:
    return value.pk if isinstance(value, Model) else value
