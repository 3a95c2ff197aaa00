"""Where a table's header and columns stand in a sheet."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from string import ascii_uppercase
from typing import Any

from sildata.exchange.cells.kinds import tidy
from sildata.exchange.columns import Column
from sildata.exchange.outcome import SheetReport
from sildata.exchange.reading.sheets import Line, Sheet
from sildata.exchange.tables.base import Table


@dataclass(frozen=True)
class Place:
    index: int
    header: str
    column: Column
    unit: str | None
    # Of a column that gives each row's own unit.
    unit_index: int | None = None


@dataclass
class Layout:
    sheet: Sheet
    table: Table
    answers: Mapping[str, str]
    report: SheetReport
    header_row: int
    header: list[str]
    has_rows: bool
    places: list[Place] = field(default_factory=list)
    # Values for every row, from the user's choices.
    defaults: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.width = max(index for index, text in enumerate(self.header, 1) if text)
        self.beyond = letter(self.width)

    def body(self) -> Iterator[Line]:
        start = next(index for index, text in enumerate(self.header) if text)
        first, header = self.header[start], self.header[: self.width]
        for number, cells in self.sheet.lines():
            # Printed lists repeat their header on every page.
            repeated = len(cells) > start and first in cells[start]
            if number > self.header_row and not (repeated and list(map(tidy, cells[: self.width])) == header):
                yield number, cells

    def where(self, field: str) -> str:
        """A column as the user knows it."""
        for place in self.places:
            if place.column.field == field:
                return f"{letter(place.index)} ({place.header})"
        return next((column.name for column in self.table.columns if column.field == field), "")


def letter(index: int) -> str:
    return (letter(index // 26 - 1) if index >= 26 else "") + ascii_uppercase[index % 26]
