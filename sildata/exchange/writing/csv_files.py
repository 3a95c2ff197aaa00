"""CSV as Excel opens it: UTF-8 behind a byte-order mark, and nothing that it would run as a formula."""

import csv
import io
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import IO, Any

from sildata.exchange.cells.numbers import write_number
from sildata.exchange.cells.quantities import Percent
from sildata.exchange.reading.text import shield
from sildata.exchange.writing.pages import Page


def write_csv(page: Page, file: IO[bytes]) -> None:
    text = io.TextIOWrapper(file, "utf-8-sig", newline="")
    writer = csv.writer(text)
    # An Excel that splits at semicolons must not find a formula after one: inside quotes it does not look.
    quoting = csv.writer(text, quoting=csv.QUOTE_ALL)
    for row in (page.header, *page.rows):
        cells = [_text(value) for value in row]
        (quoting if any(";" in cell or "\t" in cell for cell in cells) else writer).writerow(cells)
    text.detach()


def write_folder(pages: Iterable[Page], folder: Path) -> None:
    for page in pages:
        with (folder / f"{page.name}.csv").open("wb") as file:
            write_csv(page, file)


def write_zip(pages: Iterable[Page], file: IO[bytes]) -> None:
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for page in pages:
            with archive.open(f"{page.name}.csv", "w") as part:
                write_csv(page, part)


def _text(value: Any) -> str:
    if isinstance(value, str):
        return shield(value)
    if isinstance(value, Percent):
        return value.text()
    return "" if value is None else write_number(value) if isinstance(value, float) else str(value)
