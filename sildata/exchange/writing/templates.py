"""Empty tables to fill in."""

from collections.abc import Iterator, Sequence

from sildata.exchange import stamp
from sildata.exchange.tables.base import Table
from sildata.exchange.writing.pages import Page, about_page

RULES = (
    "Fill in the sheets that you need, a row for each item. Empty sheets are passed over.",
    "Columns with a dark header are required for a new row. Select a cell to see its help.",
    "To change what sildata already holds, keep the key columns and those to change, and delete the others: "
    "a column left out changes nothing, but an empty cell empties its field.",
)


def template_pages(tables: Sequence[Table]) -> list[Page]:
    empty = [
        Page(table.name, [column.name for column in table.columns], [], table.columns) for table in tables
    ]
    header = [f"sheet {stamp.NOT_IMPORTED}", "column", "needed", "what goes there"]
    return [*empty, Page("help", header, list(_help(tables))), about_page("Template")]


def _help(tables: Sequence[Table]) -> Iterator[list[str | None]]:
    yield from (["all", None, None, rule] for rule in RULES)
    for table in tables:
        yield [table.name, None, None, table.about]
        for column in table.columns:
            needed = "key" if column.name in table.key else "required" if column.required else None
            yield [None, column.name, needed, f"{column.label}. {column.help} {column.kind.hint}".strip()]
