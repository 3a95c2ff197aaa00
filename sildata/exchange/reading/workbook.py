"""Excel workbooks, cell by cell as they are stored."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from sildata.exchange import limits
from sildata.exchange.reading.sheets import Broken, Line, Sheet, Unreadable
from sildata.exchange.reading.worksheet_cells import cell_text
from sildata.exchange.reading.worksheet_xml import Survey, survey

NO_VALUE = Broken("The formula here has no saved value. Open the file in Excel, save it, and try again.")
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
            found = survey(archive, sheet._worksheet_path)  # type: ignore[attr-defined]
            if found.has_formulas and formulas is None:
                formulas = book(files.enter_context(path.open("rb")))
            written = formulas[sheet.title] if formulas and found.has_formulas else None
            lines = partial(_lines, sheet, written, unset, found)
            notes = ["This sheet is hidden in the workbook."] * (sheet.sheet_state != "visible")
            notes += ["Its hidden or filtered rows and columns are read too."] * found.hides_cells
            names = [sheet.title, *[Path(label).stem] * (len(values.worksheets) == 1)]
            title, from_1904 = f"{label} [{sheet.title}]", values.epoch.year == 1904
            sheets.append(Sheet(title, names, lines, found.rows, notes=notes, from_1904=from_1904))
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


def _lines(sheet: Any, formulas: Any, unset: tuple[Any, ...], found: Survey) -> Iterator[Line]:
    with _damage():
        sheet.reset_dimensions()
        if formulas:
            formulas.reset_dimensions()
        written = formulas.iter_rows() if formulas else None
        spans: dict[int, tuple[int, str]] = {}
        for number, row in enumerate(sheet.iter_rows(), 1):
            if number > LAST_ROW:
                raise Unreadable("The sheet has more rows than Excel allows.")
            cells = [cell_text(cell) for cell in row]
            for index, cell in enumerate(next(written) if written else ()):
                # A formula that gives empty text is stored as text; one never calculated is not.
                if cell.data_type == "f" and row[index].value in unset and row[index].data_type != "str":
                    cells[index] = NO_VALUE
            if any(cells[limits.COLUMNS :]):
                raise Unreadable(f"A table can have at most {limits.COLUMNS} columns.", number)
            if "".join(cells).strip():
                # A cell merged over several rows holds for each of them.
                for index, (last, text) in spans.items():
                    if number <= last:
                        cells += [""] * (index + 1 - len(cells))
                        cells[index] = text
                for index, last in found.merges.get(number, {}).items():
                    if index < len(cells):
                        spans[index] = last, cells[index]
                yield number, cells[: limits.COLUMNS]
