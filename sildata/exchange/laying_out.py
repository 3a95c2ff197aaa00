"""Finds the header in a sheet, and gives each column its place."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import islice, zip_longest

from sildata.exchange.cells.kinds import squash, tidy
from sildata.exchange.cells.quantities import Duration
from sildata.exchange.cells.units import unit_named
from sildata.exchange.choices import SKIP, Undecided
from sildata.exchange.headers import spellings
from sildata.exchange.layout import Layout, Place, letter
from sildata.exchange.outcome import SheetReport
from sildata.exchange.reading.sheets import Line, Sheet, Unreadable
from sildata.exchange.recognition import mapping_key, matches, recognise
from sildata.exchange.stamp import NOT_IMPORTED
from sildata.exchange.tables import all_tables

# Rows in which the header is looked for.
TOP = 40
UNIT_HEADERS = ("unit", "units", "uom")


def top_of(sheet: Sheet) -> list[Line]:
    lines = ((number, [tidy(cell) for cell in cells]) for number, cells in islice(sheet.lines(), TOP))
    return [(number, cells) for number, cells in lines if any(cells)]


def lay_out(sheet: Sheet, top: list[Line], answers: Mapping[str, str], report: SheetReport) -> Layout:
    """Raises Unreadable or Undecided, having put what it found so far into the report."""
    table = all_tables()[answers["table"]] if "table" in answers else recognise(sheet, top, answers)
    number, header = max(top, key=lambda line: (len(matches(table, line[1], answers)), -line[0]))
    if len(matches(table, header, answers)) < 2:
        number, header = max(top, key=lambda line: (sum(map(bool, line[1])), -line[0]))
    report.table, report.header_row = table.name, number
    layout = Layout(sheet, table, answers, report, number, header, top[-1][0] > number or len(top) == TOP)
    found = matches(table, header, answers)
    _check_above(layout, [line for line in top if line[0] < number])
    below = [cells for row, cells in top if row > number]
    if below and (with_units := _with_units(layout, found, below[0])):
        found, layout.header_row = with_units, next(row for row, _ in top if row > number)
        del below[0]
    rivals = _place(layout, found)
    _describe(layout, below)
    if rivals:
        first, second = rivals[0][:2]
        raise Undecided(
            mapping_key(header, second.index),
            f"Columns {letter(first.index)} and {letter(second.index)} both mean {first.column.name}. "
            "Which one is to be read?",
            {SKIP: _example(first, below), first.column.name: _example(second, below)},
        )
    _check(layout)
    return layout


def _check_above(layout: Layout, above: list[Line]) -> None:
    """Titles are passed over in silence, but nothing that may be rows of the table."""
    for number, cells in above[:-1]:
        names = {place.column.name for place in matches(layout.table, cells, layout.answers)}
        if layout.table.is_shown_by(names) and len(names) * 2 > sum(map(bool, cells)):
            raise Unreadable(
                f"There are two different headers, here and in row {layout.header_row}. "
                "Give each table a sheet of its own.",
                number,
            )
    least = max(3, sum(map(bool, layout.header)) / 2)
    if wide := [str(number) for number, cells in above if sum(map(bool, cells)) >= least]:
        layout.report.note(f"Rows above the header are not read: {', '.join(wide)}.")


def _with_units(layout: Layout, found: list[Place], cells: list[str]) -> list[Place]:
    """If the row under the header gives units in place of values, the places with those units."""
    # A header that is merged over both rows stands in both.
    cells = [
        "" if cell == header else cell for cell, header in zip_longest(cells, layout.header, fillvalue="")
    ]
    under = {place.index: cells[place.index].strip("[]() ") for place in found}
    if any(under[place.index].strip("-–") for place in found if place.column.name in layout.table.key):
        return []
    named = {place.index: unit_named(under[place.index], place.column.kind.units) for place in found}
    stated = [p for p in found if under[p.index].strip("-–") and p.column.kind.family == "number"]
    if any(cell.strip("-–[]() ") for cell in cells) and not any(named[place.index] for place in stated):
        return []
    for place in stated:
        if place.unit not in (None, "?", named[place.index]):
            message = f"The header “{place.header}” has another unit under it: {under[place.index]}."
            raise Unreadable(message, layout.header_row)
    return [
        replace(p, header=f"{p.header} ({under[p.index]})", unit=named[p.index] or "?") if p in stated else p
        for p in found
    ]


def _example(place: Place, below: list[list[str]]) -> str:
    first = next((cells[place.index] for cells in below if any(cells[place.index : place.index + 1])), "")
    return f"{letter(place.index)} ({place.header}): {first[:60] or 'empty'}"


def _place(layout: Layout, found: list[Place]) -> list[list[Place]]:
    """One place for each column: the one chosen by hand, or else the one that the table prefers."""
    rivals = []
    for column in layout.table.columns:
        places = [place for place in found if place.column is column]
        by_hand = [place for place in places if mapping_key(layout.header, place.index) in layout.answers]
        places = by_hand or places
        if len(places) > 1 and not by_hand:
            exact = [place for place in places if squash(place.header) == squash(column.name)]
            places = (
                layout.table.prefer(column, places, found)
                or (exact if not column.kind.family else [])
                or places
            )
        if len(places) > 1:
            rivals.append(places)
            layout.places += places
        elif places:
            place, chosen = places[0], layout.answers.get(f"unit:{column.name}", "")
            unit = place.unit if place.unit not in (None, "?") else unit_named(chosen, column.kind.units)
            layout.places.append(
                replace(place, unit=unit or place.unit, unit_index=_unit_index(layout, place))
            )
    layout.places.sort(key=lambda place: place.index)
    return rivals


def _unit_index(layout: Layout, place: Place) -> int | None:
    """Maintenance plans give a duration's unit in the next column, and it differs from row to row."""
    index = place.index + 1
    if not isinstance(place.column.kind, Duration) or index >= layout.width:
        return None
    header = squash(layout.header[index])
    stem = next((header.removesuffix(word) for word in UNIT_HEADERS if header.endswith(word)), None)
    # Beside a header that has its unit, a bare "Unit" is more likely the process unit.
    is_its_unit = spellings(layout.table).get(stem) is place.column if stem else stem == "" and not place.unit
    return index if is_its_unit and mapping_key(layout.header, index) not in layout.answers else None


def _describe(layout: Layout, below: list[list[str]]) -> None:
    places = {place.index: place for place in layout.places}
    for place in layout.places:
        if place.unit_index is not None:
            layout.report.note(f"Column {letter(place.unit_index)} gives the unit of “{place.header}”.")
    of_units = {place.unit_index for place in layout.places}
    for index, header in enumerate(layout.header[: layout.width]):
        examples = list(dict.fromkeys(cells[index][:60] for cells in below if any(cells[index : index + 1])))
        place = places.get(index)
        if (header or examples) and index not in of_units:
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
    unread = [c for c in layout.report.columns if not (c["column"] or c["header"].endswith(NOT_IMPORTED))]
    if ignored := [f"{c['letter']} ({c['header'] or 'no header'})" for c in unread]:
        layout.report.note(f"Ignored columns: {', '.join(ignored)}.")


def _check(layout: Layout) -> None:
    for place in layout.places:
        if place.unit == "?":
            raise Unreadable(
                f"The header “{place.header}” in column {letter(place.index)} gives a unit that "
                f"{place.column.name} cannot have. Correct the header, or ignore the column. "
                f"{place.column.kind.hint}",
                layout.header_row,
            )
    names = {SKIP, *(column.name for column in layout.table.columns)}
    for column in layout.report.columns:
        if (chosen := layout.answers.get(column["key"], SKIP)) not in names:
            message = f"The {layout.table.name} table has no column {chosen} to read “{column['header']}” as."
            raise Unreadable(message, layout.header_row)
    present = {place.column.name for place in layout.places}
    if missing := [name for name in layout.table.needs() if name not in present]:
        raise Unreadable(
            f"The header has no column for {' or '.join(missing)}, which its table needs.",
            layout.header_row,
        )
