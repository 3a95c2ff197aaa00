"""Finds the header in a sheet, the table that it holds, and which column is which."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from string import ascii_uppercase
from typing import Any

from sildata.exchange import headers
from sildata.exchange.cells.kinds import squash, tidy
from sildata.exchange.cells.units import unit_named
from sildata.exchange.choices import SKIP, Undecided
from sildata.exchange.columns import Column
from sildata.exchange.outcome import SheetReport
from sildata.exchange.reading.sheets import Line, Sheet, Unreadable
from sildata.exchange.tables import all_tables
from sildata.exchange.tables.base import Table

# Rows in which the header is looked for.
TOP = 40


@dataclass(frozen=True)
class Place:
    index: int
    header: str
    column: Column
    unit: str | None


@dataclass
class Layout:
    sheet: Sheet
    table: Table
    answers: Mapping[str, str]
    report: SheetReport
    header_row: int
    header: list[str]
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


def lay_out(sheet: Sheet, answers: Mapping[str, str], report: SheetReport) -> Layout:
    """Raises Unreadable or Undecided, having put what it found so far into the report."""
    top = [(number, [tidy(cell) for cell in cells]) for number, cells in islice(sheet.lines(), TOP)]
    table = all_tables()[answers["table"]] if "table" in answers else _recognise(sheet, top, answers)
    number, header = max(top, key=lambda line: (len(_matches(table, line[1], answers)), -line[0]))
    if len(_matches(table, header, answers)) < 2:
        number, header = max(top, key=lambda line: (sum(map(bool, line[1])), -line[0]))
    report.table, report.header_row = table.name, number
    layout = Layout(sheet, table, answers, report, number, header)
    found = _matches(table, header, answers)
    below = [cells for row, cells in top if row > number]
    rivals = _place(layout, found)
    _describe(layout, below)
    if rivals:
        raise Unreadable(rivals[0], number)
    _check(layout)
    return layout


def _recognise(sheet: Sheet, top: list[Line], answers: Mapping[str, str]) -> Table:
    fits: dict[Table, tuple[bool, int]] = {}
    for table in all_tables().values():
        found = max(({p.column.name for p in _matches(table, cells, answers)} for _, cells in top), key=len)
        fits[table] = table.is_shown_by(found), len(found)
    best = max(fits.values())
    for name in map(squash, sheet.names):
        for table, fit in fits.items():
            # An "Events" or "Tags" sheet may well hold another table, and then its columns say so.
            if name in map(squash, (table.name, table.title, *table.also_called)) and (fit[0] or not best[0]):
                return table
    leaders = [table for table, fit in fits.items() if fit == best]
    if best[0] and len(leaders) == 1:
        return leaders[0]
    ranked = sorted(fits, key=lambda table: fits[table], reverse=True)
    first = ", ".join(filter(None, max((cells for _, cells in top), key=lambda cells: sum(map(bool, cells)))))
    raise Undecided(
        "table",
        f"Neither its name nor its header row ({first[:150]}) shows which table this sheet holds.",
        {table.name: table.title for table in ranked} | {SKIP: "None: leave this sheet out"},
    )


def _matches(table: Table, cells: list[str], answers: Mapping[str, str]) -> list[Place]:
    by_name = {column.name: column for column in table.columns}
    places = []
    for index, header in enumerate(cells):
        chosen = answers.get(mapping_key(cells, index), "") if header else SKIP
        found = headers.match(table, header) if chosen != SKIP else None
        if chosen in by_name and not (found and found[0].name == chosen):
            found = by_name[chosen], headers.unit_in(header, by_name[chosen])
        if found:
            places.append(Place(index, header, *found))
    return places


def mapping_key(header: list[str], index: int) -> str:
    """Where a header occurs twice, the second is "column:description#2"."""
    earlier = header[:index].count(header[index])
    return column_key(header[index]) + (f"#{earlier + 1}" if earlier else "")


def column_key(header: str) -> str:
    return f"column:{' '.join(header.casefold().split())}"


def _place(layout: Layout, found: list[Place]) -> list[str]:
    """One place for each column: the one chosen by hand, or else the one that the table prefers."""
    rivals = []
    for column in layout.table.columns:
        places = [place for place in found if place.column is column]
        by_hand = [place for place in places if mapping_key(layout.header, place.index) in layout.answers]
        places = by_hand or places
        if len(places) > 1 and not by_hand:
            exact = [place for place in places if squash(place.header) == squash(column.name)]
            places = (
                layout.table.prefer(column, places) or (exact if not column.kind.family else []) or places
            )
        if len(places) > 1:
            both = " and ".join(f"{letter(place.index)} (“{place.header}”)" for place in places[:2])
            rivals.append(f"Columns {both} both mean {column.name}. Ignore or remove one of them.")
            layout.places += places
        elif places:
            place, chosen = places[0], layout.answers.get(f"unit:{column.name}", "")
            unit = place.unit if place.unit not in (None, "?") else unit_named(chosen, column.kind.units)
            layout.places.append(Place(place.index, place.header, column, unit or place.unit))
    layout.places.sort(key=lambda place: place.index)
    return rivals


def _describe(layout: Layout, below: list[list[str]]) -> None:
    places = {place.index: place for place in layout.places}
    for index, header in enumerate(layout.header[: layout.width]):
        examples = list(dict.fromkeys(cells[index][:60] for cells in below if any(cells[index : index + 1])))
        place = places.get(index)
        if header or examples:
            layout.report.columns.append(
                {
                    "letter": letter(index),
                    "header": header,
                    "key": mapping_key(layout.header, index) if header else "",
                    "column": place.column.name if place else "",
                    "unit": (place.unit or "") if place else "",
                    "examples": examples[:3],
                }
            )
    if ignored := [c["header"] or f"column {c['letter']}" for c in layout.report.columns if not c["column"]]:
        layout.report.note(f"Ignored columns: {', '.join(ignored)}.")


def _check(layout: Layout) -> None:
    for place in layout.places:
        if place.unit == "?":
            raise Unreadable(
                f"The header “{place.header}” gives a unit that {place.column.name} cannot have. "
                f"{place.column.kind.hint}",
                layout.header_row,
            )
    present = {place.column.name for place in layout.places}
    if missing := [name for name in layout.table.needs() if name not in present]:
        raise Unreadable(
            f"The header has no column for {' or '.join(missing)}, which {layout.table.name} need.",
            layout.header_row,
        )
