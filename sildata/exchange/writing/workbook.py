"""Workbooks in which text stays text and every number keeps all its digits."""

from collections.abc import Iterable, Sequence
from datetime import date
from itertools import islice
from typing import IO, Any

from django.core.exceptions import ValidationError

from sildata.core.database import batches
from sildata.exchange.cells.numbers import write_number
from sildata.exchange.cells.quantities import Duration, Percent
from sildata.exchange.columns import Column
from sildata.exchange.writing.pages import Page

# Excel's own limits.
ROWS_PER_SHEET = 1_048_575
LONGEST_TEXT = 32_767
HEADER = {"bold": True, "font_color": "white", "bg_color": "#5B6776", "num_format": "@"}
STYLES = {
    "header": HEADER,
    "required": HEADER | {"bg_color": "#14263D"},
    "text": {"num_format": "@"},
    "prose": {"text_wrap": True, "valign": "top"},
    "date": {"num_format": "yyyy-mm-dd", "align": "left"},
    "percent": {"num_format": "0.0##%"},
}


def write_workbook(pages: Iterable[Page], file: IO[bytes]) -> None:
    import xlsxwriter

    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        styles = {name: book.add_format(style) for name, style in STYLES.items()}
        for page in pages:
            for number, rows in enumerate(list(batches(page.rows, ROWS_PER_SHEET)) or [[]], 1):
                sheet = book.add_worksheet(page.name[:28] + f" {number}" * (number > 1))
                _Sheet(sheet, styles, page).fill(rows)


class _Sheet:
    def __init__(self, sheet: Any, styles: dict[str, Any], page: Page) -> None:
        self.sheet, self.styles, self.page = sheet, styles, page

    def fill(self, rows: Sequence[Sequence[Any]]) -> None:
        sheet, page = self.sheet, self.page
        for index, title in enumerate(page.header):
            cells = (title, *(row[index] for row in islice(rows, 200) if row[index] is not None))
            width = min(max(len(str(cell)) for cell in cells) + 4, 70)
            column = page.columns[index] if index < len(page.columns) else None
            sheet.set_column(index, index, max(width, 14), self.styles.get(_style_of(column)))
            self._write(0, index, title, "required" if column and column.required else "header")
            if column:
                self._guide(index, column)
        text_style = "prose" if page.name == "help" else "text"
        for number, row in enumerate(rows, 1):
            for index, value in enumerate(row):
                if value is not None:
                    self._write(number, index, value, text_style)
        sheet.freeze_panes(1, 0)
        if rows and page.name not in ("about", "help"):
            sheet.autofilter(0, 0, len(rows), len(page.header) - 1)

    def _guide(self, index: int, column: Column) -> None:
        """Help that shows when a cell is selected, and a drop-down list where there is a choice."""
        options, help_text = column.kind.options(), f"{column.help} {column.kind.hint}".strip()
        rule = {"validate": "list", "source": options, "error_type": "warning"}
        if not 0 < len(",".join(options)) <= 255:
            rule = {"validate": "any"}
        prompt = {"input_title": column.label[:32], "input_message": help_text[:255]} if help_text else {}
        if prompt or options:
            self.sheet.data_validation(1, index, ROWS_PER_SHEET, index, rule | prompt)

    def _write(self, row: int, index: int, value: Any, text_style: str) -> None:
        if isinstance(value, float) and float(f"{value:.15g}") != value:
            value = write_number(value)  # Excel keeps 15 digits of a number
        if isinstance(value, date):
            self.sheet.write_datetime(row, index, value, self.styles["date"])
        elif not isinstance(value, str):
            self.sheet.write_number(
                row, index, value, self.styles["percent"] if isinstance(value, Percent) else None
            )
        elif len(value) > LONGEST_TEXT:
            raise ValidationError(
                f"Row {row + 1} of {self.page.name} has more text than Excel can hold. Export to CSV."
            )
        elif value.startswith("<r>"):
            # XlsxWriter would take this text for its own markup.
            self.sheet.write_rich_string(
                row, index, "<", self.styles["text"], value[1:], self.styles[text_style]
            )
        else:
            self.sheet.write_string(row, index, value, self.styles[text_style])


def _style_of(column: Column | None) -> str:
    """Text columns are formatted as text, so that Excel leaves a typed 007 or 1E3 alone."""
    if column is None:
        return ""
    if column.kind.family == "date":
        return "" if column.kind.units else "date"
    return "text" if not column.kind.family or type(column.kind) is Duration else ""
