"""What stands around a header: rows above it, a row of units under it, a column of units beside it."""

from dataclasses import replace
from itertools import zip_longest

from sildata.exchange.cells.kinds import squash
from sildata.exchange.cells.quantities import Duration
from sildata.exchange.cells.units import unit_named
from sildata.exchange.headers import spellings
from sildata.exchange.layout import Layout, Place
from sildata.exchange.reading.sheets import Line, Unreadable
from sildata.exchange.recognition import mapping_key, matches

UNIT_HEADERS = ("unit", "units", "uom")


def check_above(layout: Layout, above: list[Line]) -> None:
    """Titles are passed over in silence, but nothing that may be rows of the table."""
    for number, cells in above[:-1]:
        # A title block has labels such as "Plant:".
        places = matches(layout.table, cells, layout.answers)
        names = {place.column.name for place in places if not place.header.endswith(":")}
        if layout.table.is_shown_by(names) and len(names) * 2 > sum(map(bool, cells)):
            raise Unreadable(
                f"There are two different headers, here and in row {layout.header_row}. "
                "Give each table a sheet of its own.",
                number,
            )
    least = max(3, sum(map(bool, layout.header)) / 2)
    if wide := [str(number) for number, cells in above if sum(map(bool, cells)) >= least]:
        layout.report.note(f"Rows above the header are not read: {', '.join(wide)}.")


def with_units(layout: Layout, found: list[Place], cells: list[str]) -> list[Place]:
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


def unit_index(layout: Layout, place: Place, below: list[list[str]]) -> int | None:
    """Maintenance plans give a duration's unit in the next column, and it differs from row to row."""
    index = place.index + 1
    if not isinstance(place.column.kind, Duration) or index >= layout.width:
        return None
    header = squash(layout.header[index])
    stem = next((header.removesuffix(word) for word in UNIT_HEADERS if header.endswith(word)), None)
    if stem == "":
        # A bare "Unit" may be the process unit.
        words = {cells[index] for cells in below if any(cells[index : index + 1])}
        known = [word for word in words if unit_named(word, place.column.kind.units)]
        is_its_unit = not place.unit and len(known) * 2 > len(words)
    else:
        is_its_unit = spellings(layout.table).get(stem or "") is place.column
    return index if is_its_unit and mapping_key(layout.header, index) not in layout.answers else None
