"""A sheet is rows of text, whatever file it came from."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

# The number that the user sees beside the row, and its cells.
Line = tuple[int, list[str]]


class Unreadable(Exception):
    def __init__(self, message: str, row: int | None = None) -> None:
        super().__init__(message)
        self.row = row


class Numeric(str):
    """A workbook's number, spelled by us: its point is a decimal point whatever other cells use."""


class Converted(str):
    """A workbook's date, or a number shown with an exponent: Excel may have made it out of 10-2001 or 1E3."""


class Scientific(Numeric, Converted):
    pass


class Broken(str):
    """Stands for a cell that has no value, and says why."""


@dataclass
class Sheet:
    label: str
    # What it is called, best first: a worksheet's own name, then its file's.
    names: list[str]
    # Reads the rows that are not empty, from the top, each time it is called.
    lines: Callable[[], Iterator[Line]]
    size: int
    # These two are empty for a worksheet.
    delimiter: str = ""
    encoding: str = ""
    notes: list[str] = field(default_factory=list)
    # Workbooks from old Macs number their days from 1904.
    from_1904: bool = False
