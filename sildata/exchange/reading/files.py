"""From the paths that a user gives to the sheets in them."""

import shutil
import zipfile
import zlib
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from django.core.exceptions import ValidationError

from sildata.exchange import limits
from sildata.exchange.reading.sheets import Sheet, Unreadable
from sildata.exchange.reading.text import text_sheet
from sildata.exchange.reading.workbook import workbook_sheets

TEXT = (".csv", ".tsv", ".txt")
WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "This is an old .xls workbook, or has a password. Save it as .xlsx without one.",
    b"%PDF": "This is a PDF. Save the table as an Excel workbook (.xlsx) or as CSV.",
    b"\x1f\x8b": "This file is compressed. Unpack it first.",
}


@dataclass(frozen=True)
class File:
    path: Path
    label: str


def files_in(paths: Iterable[Path]) -> list[File]:
    found: list[Path] = []
    for path in paths:
        if path.is_dir():
            # Excel's lock files start with ~$, and those of macOS with a dot.
            inside = [
                p
                for p in sorted(path.iterdir())
                if p.suffix.lower() in TEXT + WORKBOOKS and p.name[0] not in "~."
            ]
            if not inside:
                raise ValidationError(f"The folder {path} holds no CSV file or workbook.")
            found += inside
        elif path.is_file():
            found.append(path)
        else:
            raise ValidationError(f"There is no file or folder {path}.")
    found = list(dict.fromkeys(found))
    names = [path.name for path in found]
    return [File(path, path.name if names.count(path.name) == 1 else str(path)) for path in found]


def unpacked(file: File, opened: ExitStack) -> list[File]:
    """The CSV files in a zip, such as an export; any other file is itself. Raises Unreadable."""
    if not file.label.lower().endswith(".zip"):
        return [file]
    folder = Path(opened.enter_context(TemporaryDirectory()))
    try:
        with zipfile.ZipFile(file.path) as archive:
            named = ((part, PurePosixPath(part.filename).name) for part in archive.infolist())
            parts = [part for part, name in named if name.lower().endswith(TEXT) and name[0] != "."]
            others = [name for name in archive.namelist() if name.lower().endswith(WORKBOOKS)]
            if others or not 0 < len(parts) <= limits.FILES:
                raise Unreadable(
                    f"A zip must hold 1 to {limits.FILES} CSV files and no workbook. Unpack it first."
                )
            if sum(part.file_size for part in parts) > limits.UNPACKED_BYTES:
                raise Unreadable(
                    f"It unpacks to more than the limit of {limits.UNPACKED_BYTES // limits.MB} MB."
                )
            for number, part in enumerate(parts):
                with archive.open(part) as packed, (folder / str(number)).open("wb") as plain:
                    shutil.copyfileobj(packed, plain)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
        raise Unreadable("The zip file is damaged or has a password.") from error
    return [File(folder / str(number), f"{file.label}/{part.filename}") for number, part in enumerate(parts)]


def sheets_of(file: File, encoding: str, is_header: Callable[[str], bool], opened: ExitStack) -> list[Sheet]:
    """Raises Unreadable or Undecided. The sheets can be read until `opened` is closed."""
    try:
        if file.path.stat().st_size > limits.FILE_BYTES:
            raise Unreadable(f"The file is larger than the limit of {limits.FILE_BYTES // limits.MB} MB.")
        with file.path.open("rb") as stream:
            start = stream.read(4)
    except OSError as error:
        raise Unreadable(f"The file cannot be read: {error.strerror}.") from error
    for mark, message in OTHER_FORMATS.items():
        if start.startswith(mark):
            raise Unreadable(message)
    if start == b"PK\x03\x04":
        return workbook_sheets(file.path, file.label, opened)
    return [text_sheet(file.path, file.label, encoding, is_header)]
