"""Excel workbooks, cell by cell as they are stored."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from sildata.exchange import limits
from sildata.exchange.reading.sheets import Broken, Line, Numeric, Sheet, Unreadable

NO_VALUE = Broken("The formula here has no saved value. Open the file in Excel, save it, and try again.")
LITERALS = re.compile(r'"[^"]*"|\\.')
ESCAPE = re.compile("_x(00[01][0-9A-F]|005F)_")
LAST_ROW = 1_048_576


def workbook_sheets(path: Path, label: str, files: ExitStack) -> list[Sheet]:
    # Imported here, as it takes a third of a second that every other command would pay.
    from openpyxl import load_workbook

    with _damage():
        archive = files.enter_context(zipfile.ZipFile(path))
        _check_archive(archive)
        book = partial(load_workbook, read_only=True, keep_links=False)
        values, formulas = book(files.enter_context(path.open("rb")), data_only=True), None
        # A program that cannot calculate stores 0 for each formula, and asks Excel to do so on opening.
        asks = re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml"))
        sheets, unset = [], (None, 0) if asks else (None,)
        for sheet in values.worksheets:
            rows, has_formulas = _scan(archive, sheet._worksheet_path)  # type: ignore[attr-defined]
            if has_formulas and formulas is None:
                formulas = book(files.enter_context(path.open("rb")))
            written = formulas[sheet.title] if formulas and has_formulas else None
            lines = partial(_lines, sheet, written, unset)
            notes = ["This sheet is hidden in the workbook."] * (sheet.sheet_state != "visible")
            names = [sheet.title, *[Path(label).stem] * (len(values.worksheets) == 1)]
            sheets.append(Sheet(f"{label} [{sheet.title}]", names, lines, rows, notes=notes))
    return sheets


@contextmanager
def _damage() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except Unreadable:
        raise
    # openpyxl lets through whatever its XML and zip readers raise.
    except Exception as error:
        raise Unreadable(
            "The workbook is damaged or cut short. Open it in Excel and save it again."
        ) from error


def _check_archive(archive: zipfile.ZipFile) -> None:
    if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
        raise Unreadable(
            f"The workbook unpacks to more than the limit of {limits.UNPACKED_BYTES // limits.MB} MB."
        )
    if "xl/workbook.xml" not in archive.namelist():
        raise Unreadable("This is not an Excel workbook. Save it as .xlsx or as CSV.")


def _scan(archive: zipfile.ZipFile, part: str) -> tuple[int, bool]:
    """The number of rows, which the sheet's own statement often gets wrong, and whether it has formulas."""
    rows, formulas, tail = 0, False, b""
    with archive.open(part) as xml:
        while block := xml.read(limits.MB):
            rows += block.count(b"</row>") + block.count(b":row>")
            formulas = formulas or bool(re.search(rb"[<:]f[ >/]", tail + block))
            tail = block[-2:]
    return rows, formulas


def _lines(sheet: Any, formulas: Any, unset: tuple[Any, ...]) -> Iterator[Line]:
    with _damage():
        sheet.reset_dimensions()
        if formulas:
            formulas.reset_dimensions()
        written = formulas.iter_rows() if formulas else None
        for number, row in enumerate(sheet.iter_rows(), 1):
            if number > LAST_ROW:
                raise Unreadable("The sheet has more rows than Excel allows.")
            cells = [_text(cell) for cell in row]
            for index, cell in enumerate(next(written) if written else ()):
                # A formula that gives empty text is stored as text; one never calculated is not.
                if cell.data_type == "f" and row[index].value in unset and row[index].data_type != "str":
                    cells[index] = NO_VALUE
            if any(cells[limits.COLUMNS :]):
                raise Unreadable(f"A table can have at most {limits.COLUMNS} columns.", number)
            if "".join(cells).strip():
                yield number, cells[: limits.COLUMNS]


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return ESCAPE.sub(lambda match: chr(int(match[1], 16)), value) if "_x00" in value else value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return Numeric(f"{value / timedelta(hours=1)} h")
    return _number(value, cell.number_format or "")


def _number(value: float, shown_as: str) -> Numeric:
    if "%" in LITERALS.sub("", shown_as):
        return Numeric(f"{(Decimal(str(value)) * 100).normalize():f}%")
    whole = value == int(value) and abs(value) < 1e15
    text = str(int(value) if whole else value)
    if whole and re.fullmatch("00+", shown_as):
        return Numeric(text.zfill(len(shown_as)))
    # A format such as 0 "months" shows a unit that the number does not hold.
    unit = "".join(part.strip('"\\') for part in LITERALS.findall(shown_as.split(";")[0])).strip()
    return Numeric(f"{text} {unit}" if re.search(r"[A-Za-z%]", unit) else text)
