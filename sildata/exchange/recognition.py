"""Which table a sheet holds, and which column each header means."""

from collections.abc import Mapping

from sildata.exchange import headers
from sildata.exchange.cells.kinds import squash
from sildata.exchange.choices import SKIP, Undecided
from sildata.exchange.layout import Place
from sildata.exchange.reading.sheets import Line, Sheet
from sildata.exchange.tables import all_tables
from sildata.exchange.tables.base import Table


def is_prose(sheet: Sheet, top: list[Line]) -> bool:
    """Whether this is a workbook's cover or notes: no row is wide, and none is a header."""
    if len(sheet.names) > 1 or sheet.delimiter or any(sum(map(bool, cells)) > 2 for _, cells in top):
        return False
    named = squash(sheet.names[0]) in (squash(name) for name in all_tables())
    return not named and not any(sum(map(headers.is_header, cells)) > 1 for _, cells in top)


def recognise(sheet: Sheet, top: list[Line], answers: Mapping[str, str]) -> Table:
    fits: dict[Table, tuple[bool, int]] = {}
    for table in all_tables().values():
        rows = (({p.column.name for p in matches(table, cells, answers)}, cells) for _, cells in top)
        found, header = max(rows, key=lambda row: len(row[0]))
        # A key alone, among headers that mean nothing here, may be that of any table.
        telling = len(found - set(table.key)) > 1 or len(found) * 2 > sum(map(bool, header))
        fits[table] = telling and table.is_shown_by(found), len(found)
    best = max(fits.values())
    for name in map(squash, sheet.names):
        for table, fit in fits.items():
            # An "Events" or "Tags" sheet may well hold another table, and then its columns say so.
            outdone = best[0] and not fit[0] and fit[1] < best[1]
            if name in map(squash, (table.name, table.title, *table.also_called)) and not outdone:
                return table
    leaders = [table for table, fit in fits.items() if fit == best]
    if best[0] and len(leaders) == 1:
        return leaders[0]
    options = [(table.name, table.title) for table in sorted(fits, key=fits.__getitem__, reverse=True)]
    first = ", ".join(filter(None, max((cells for _, cells in top), key=lambda cells: sum(map(bool, cells)))))
    raise Undecided(
        "table",
        f"Neither its name nor its header row ({first[:150]}) shows which table this sheet holds.",
        dict([*options[:5], (SKIP, "None: leave this sheet out"), *options[5:]]),
    )


def matches(table: Table, cells: list[str], answers: Mapping[str, str]) -> list[Place]:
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
