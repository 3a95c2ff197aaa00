"""Finds the header in a sheet, and gives each column its place."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import islice

from sildata.exchange.around_header import check_above, unit_index, with_units
from sildata.exchange.cells.kinds import squash, tidy
from sildata.exchange.cells.units import unit_named
from sildata.exchange.choices import SKIP, Undecided
from sildata.exchange.layout import Layout, Place, letter
from sildata.exchange.outcome import SheetReport
from sildata.exchange.reading.sheets import Line, Sheet, Unreadable
from sildata.exchange.recognition import mapping_key, matches, recognise
from sildata.exchange.stamp import NOT_IMPORTED
from sildata.exchange.tables import all_tables

# Rows in which the header is looked for.
TOP = 40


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
    check_above(layout, [line for line in top if line[0] < number])
    below = [cells for row, cells in top if row > number]
    if below and (stated := with_units(layout, found, below[0])):
        found, layout.header_row = stated, next(row for row, _ in top if row > number)
        del below[0]
    rivals = _place(layout, found, below)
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


def _example(place: Place, below: list[list[str]]) -> str:
    first = next((cells[place.index] for cells in below if any(cells[place.index : place.index + 1])), "")
    return f"{letter(place.index)} ({place.header}): {first[:60] or 'empty'}"


def _place(layout: Layout, found: list[Place], below: list[list[str]]) -> list[list[Place]]:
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
                replace(place, unit=unit or place.unit, unit_index=unit_index(layout, place, below))
            )
    layout.places.sort(key=lambda place: place.index)
    return rivals


def _describe(layout: Layout, below: list[list[str]]) -> None:
    places = {place.index: place for place in layout.places}
    for timed in layout.places:
        if timed.unit_index is not None:
            layout.report.note(f"Column {letter(timed.unit_index)} gives the unit of “{timed.header}”.")
            places[timed.unit_index] = replace(timed, unit=None)
    for index, header in enumerate(layout.header[: layout.width]):
        examples = list(dict.fromkeys(cells[index][:60] for cells in below if any(cells[index : index + 1])))
        place = places.get(index)
        if header or examples:
            can_be_mapped = header and (place is None or place.index == index)
            layout.report.columns.append(
                {
                    "letter": letter(index),
                    "header": header,
                    "key": mapping_key(layout.header, index) if can_be_mapped else "",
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
