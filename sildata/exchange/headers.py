"""Which column a header means, and the unit that it gives."""

import re
from functools import cache, lru_cache

from sildata.exchange.cells.kinds import squash
from sildata.exchange.cells.units import unit_named
from sildata.exchange.columns import Column
from sildata.exchange.tables import all_tables
from sildata.exchange.tables.base import Table

BRACKETS = re.compile(r"(.+?)\s*[(\[](.+)[)\]][\s*:]*", re.DOTALL)
LONGEST = 120
UNIT_LIKE = re.compile(r"\s*(per\b|/|[x×*]\s*10)", re.IGNORECASE)


@cache
def spellings(table: Table) -> dict[str, Column]:
    """In order of preference: of two headers for one column, the earlier spelling is read."""
    found: dict[str, Column] = {}
    for words in (lambda c: [c.name], lambda c: c.synonyms, lambda c: [c.label]):
        for column in table.columns:
            for word in words(column):
                found.setdefault(squash(word), column)
    return found


def match(table: Table, header: str) -> tuple[Column, str | None] | None:
    """The column and the header's unit. A remark in brackets that is no known unit comes back as "?"."""
    known = spellings(table)
    if len(header) > LONGEST or not _stems(header) & known.keys():
        return None
    # A name may be followed by its abbreviation: Proof test interval (PTI).
    twice = re.match(r"(.+?)\(([^()]+)\)", header)
    if twice and (column := known.get(squash(twice[1]))) and known.get(squash(twice[2])) is column:
        header = twice[1] + header[twice.end() :]
    for name, rest in _splits(header):
        if (column := known.get(name)) and (unit := unit_named(rest, column.kind.units)):
            return column, unit
    bracketed = BRACKETS.fullmatch(header)
    if column := known.get(squash(header)):
        return column, "?" if "%" in header and column.kind.family == "number" else None
    if bracketed and (column := known.get(squash(bracketed[1]))):
        harmless = column.kind.family != "number" or squash(bracketed[2]) in ("", "required", "optional")
        return column, None if harmless else "?"
    for name, rest in _splits(header):
        if (column := known.get(name)) and column.kind.units and UNIT_LIKE.match(rest):
            return column, "?"
    return None


def unit_in(header: str, column: Column) -> str | None:
    """For a header that the user mapped by hand."""
    return next(filter(None, (unit_named(rest, column.kind.units) for _, rest in _splits(header))), None)


@lru_cache(maxsize=5000)
def is_header(text: str) -> bool:
    return any(match(table, text.strip()) for table in all_tables().values())


@lru_cache(maxsize=5000)
def _stems(header: str) -> set[str]:
    """Most cells that are tried are no header of any table, and this shows it quickly."""
    return {squash(header), squash(re.split(r"[(\[]", header)[0]), *(name for name, _ in _splits(header))}


def _splits(header: str) -> list[tuple[str, str]]:
    """Each way to see it as a name and a unit."""
    header = re.sub(r"[\[\]]", " ", header.rstrip("*: "))
    cuts = [found.start() for found in re.finditer(r"[\s_(%/]|(?<=[a-z])[A-Z]", header)]
    return [(squash(header[:cut]), header[cut:]) for cut in cuts]
