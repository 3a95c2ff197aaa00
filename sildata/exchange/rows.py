"""Turns a sheet's lines into rows of values, and reports each cell that cannot be read."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

from sildata.exchange.cells.conventions import Conventions
from sildata.exchange.cells.kinds import Setting, tidy
from sildata.exchange.cells.reading import read_cell
from sildata.exchange.choices import Undecided
from sildata.exchange.columns import KEEP, Column
from sildata.exchange.layout import Layout, Place
from sildata.exchange.outcome import Outcome, Question
from sildata.exchange.reading.sheets import Broken, Converted, Numeric

# Distinct cells remembered for each column: most repeat, and reading one is the slow part.
REMEMBERED = 20_000
UNREAD: Any = object()


@dataclass(slots=True)
class Row:
    source: "RowReader"
    number: int
    # By field. A column that the sheet leaves out is not here.
    values: dict[str, Any]
    sound: bool = True

    def refuse(self, field: str, message: str) -> None:
        self.sound = False
        self.source.outcome.refuse(self.source.label, self.number, self.source.layout.where(field), message)

    def ask(self, field: str, open_point: Undecided) -> None:
        self.sound = False
        where = self.source.layout.where(field)
        text = f"Row {self.number}{f', column {where}' if where else ''}: {open_point.text}"
        self.source.outcome.ask(
            Question(self.source.label, open_point.key, text, [*open_point.options.items()])
        )

    def note(self, text: str) -> None:
        self.source.layout.report.note(text)

    def note_emptied(self, before: Mapping[str, Any], after: Mapping[str, Any]) -> None:
        for field in before:
            if after.get(field, KEEP) in (None, "") and before[field] not in (None, ""):
                self.note(f"Empty cells in column {self.source.layout.where(field)} remove stored values.")


class RowReader:
    def __init__(self, layout: Layout, outcome: Outcome) -> None:
        self.layout, self.outcome = layout, outcome
        self.label, self.answers = layout.sheet.label, layout.answers
        sheet, note = layout.sheet, layout.report.note
        self.conventions = Conventions(
            self.answers, self._cells, note, sheet.delimiter, from_1904=sheet.from_1904
        )

    def __iter__(self) -> Iterator[Row]:
        places: list[tuple[Place, int, Setting, dict[str, Any]]]
        places = [(place, place.index, self._setting(place), {}) for place in self.layout.places]
        for number, cells in self.layout.body():
            row = Row(self, number, dict(self.layout.defaults))
            if not self._fits(row, cells):
                yield row
                continue
            for place, index, setting, memory in places:
                cell = cells[index] if index < len(cells) else ""
                if place.unit_index is not None and place.unit_index < len(cells):
                    cell = _with_unit(cell, cells[place.unit_index])
                value = memory.get(cell, UNREAD) if type(cell) is str else UNREAD
                if value is UNREAD:
                    try:
                        value = self._read(cell, place.column, setting)
                    except ValueError as error:
                        row.refuse(place.column.field, str(error))
                        continue
                    except Undecided as open_point:
                        row.ask(place.column.field, open_point)
                        continue
                    if type(cell) is str and len(memory) < REMEMBERED:
                        memory[cell] = value
                if value is not KEEP:
                    row.values[place.column.field] = value
            yield row

    def _read(self, cell: str, column: Column, setting: Setting) -> Any:
        if isinstance(cell, Converted) and column in self.layout.table.named and not column.kind.family:
            raise ValueError(
                f"Excel has turned this name into a date or a number ({cell}). "
                "Format the column as text, and type the name again."
            )
        return read_cell(cell, column.kind, column.empty, setting)

    def _setting(self, place: Place) -> Setting:
        return Setting(place.column.name, place.header, place.unit, self.conventions)

    def _fits(self, row: Row, cells: list[str]) -> bool:
        """In a text file, a stray or missing separator shifts every cell after it."""
        layout, count = self.layout, len(cells)
        if not layout.sheet.delimiter:
            if "".join(cells[layout.width :]).strip():
                row.note(f"Cells to the right of the last header are ignored (from column {layout.beyond}).")
            return True
        if count == layout.width:
            return True
        beyond = "".join(cells[layout.width :]).strip()
        if beyond or (count > len(layout.header) and len(self._lengths) > 1):
            row.refuse(
                "",
                f"The row has too many fields: {count}, where the header has {layout.width}. "
                f"Put quotation marks around a cell that contains “{layout.sheet.delimiter}”.",
            )
        elif count < layout.width and (count == 1 or not self._trimmed):
            row.refuse(
                "",
                f"The row has too few fields: {count}, where the header has {layout.width}. "
                "A separator is missing, the file is cut short, or the row is not part of the table.",
            )
        return row.sound

    @cached_property
    def _lengths(self) -> set[int]:
        return {len(cells) for _, cells in self.layout.body()}

    @cached_property
    def _trimmed(self) -> bool:
        """Whether the program that wrote the file leaves out the empty cells at the end of each row."""
        if any(not cells[-1].strip() for _, cells in self.layout.body()):
            return False
        short = (str(number) for number, cells in self.layout.body() if len(cells) < self.layout.width)
        rows = ", ".join(islice(short, 10))
        self.layout.report.note(f"Some rows are shorter than the header ({rows}). The rest is read as empty.")
        return True

    def _cells(self, wanted: str) -> Iterator[str]:
        places = self.layout.places
        family = wanted in ("number", "date")
        indexes = [p.index for p in places if wanted == (p.column.kind.family if family else p.column.name)]
        for _, cells in self.layout.body():
            for index in indexes:
                if index < len(cells) and (cell := cells[index]):
                    yield cell if isinstance(cell, Numeric | Converted) else tidy(cell)


def _with_unit(cell: str, unit: str) -> str:
    if not (cell.rstrip()[-1:].isdigit() and unit.strip()):
        return cell
    return unit if isinstance(unit, Broken) else type(cell)(f"{cell} {tidy(unit)}")
