"""Any list page as a spreadsheet. A list of something that can be imported comes out as its import table."""

import re
from html import unescape
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.html import strip_tags
from django.utils.safestring import SafeData
from django_tables2 import Table as ShownTable
from django_tables2.rows import BoundRows

from sildata.core.database import BATCH
from sildata.core.display import MISSING
from sildata.core.tables import Figure
from sildata.exchange import stamp
from sildata.exchange.tables import all_tables
from sildata.exchange.writing.pages import RESULTS, Page, results_by_sif, table_page
from sildata.plant.models import Group, Sif

# Each row of such a list is rendered as on its page, which takes about a millisecond.
MOST_SHOWN_ROWS = 50_000
PARTS = {"rates": ("failure_modes", "field_data")}


def list_pages(shown: ShownTable, name: str) -> list[Page]:
    """The list itself first; then, for a workbook, the rows that belong to its items."""
    objects: QuerySet[Any] = shown.data.data
    tables = all_tables()
    parts = {part for names in PARTS.values() for part in names}
    table = next(
        (t for t in tables.values() if t.model is objects.model and t.exported and t.name not in parts), None
    )
    if table is None:
        return [_as_shown(shown, name)]
    page = table_page(table, objects)
    if table.model is Sif:
        groups = Group.objects.filter(sif__in=objects.order_by().values("pk"))
        return [_with_results(page, objects), table_page(tables["groups"], groups)]
    return [page, *(table_page(tables[part], objects) for part in PARTS.get(table.name, ()))]


def _with_results(page: Page, sifs: QuerySet[Sif]) -> Page:
    results, none = results_by_sif(sifs), [None] * len(RESULTS)
    header = [*page.header, *(f"result {name} {stamp.NOT_IMPORTED}" for name in RESULTS)]
    return Page(
        page.name, header, [[*row, *results.get((row[0], row[1]), none)] for row in page.rows], page.columns
    )


def _as_shown(shown: ShownTable, name: str) -> Page:
    if len(shown.rows) > MOST_SHOWN_ROWS:
        raise ValidationError(
            f"This list can be exported {MOST_SHOWN_ROWS:,} rows at a time. Filter it first."
        )
    columns = [column for column in shown.columns if _plain(column.header)]
    rows = [
        [_cell(row.get_cell(column.name), isinstance(column.column, Figure)) for column in columns]
        for row in BoundRows(shown.data.data.iterator(BATCH), shown)
    ]
    return Page(name, [_plain(column.header) for column in columns], rows)


def _cell(shown: Any, is_figure: bool) -> Any:
    text = _plain(shown)
    if is_figure and re.fullmatch(r"-?\d+(\.\d+)?(E[+-]\d+)?", text):
        return float(text)
    return None if text in ("", MISSING) else text


def _plain(shown: Any) -> str:
    if isinstance(shown, SafeData):
        spaced = re.sub(r"<(/div|/summary|/li|small|br)\b", r" <\1", str(shown))
        return " ".join(unescape(strip_tags(spaced)).split())
    return "" if shown is None else str(shown)
