"""The sheets of an export or template that are there to be read by people, and its format version."""

from itertools import islice

from django.utils import timezone

from sildata import __version__
from sildata.exchange.reading.sheets import Sheet, Unreadable

# Raise this when a column changes its meaning, and keep reading the earlier versions.
FORMAT = 1
MARK = "sildata format"
NOT_IMPORTED = "(not imported)"


def about(contents: str) -> list[list[object]]:
    return [
        [MARK, FORMAT],
        ["sildata version", __version__],
        ["written", timezone.localtime().isoformat(" ", "seconds")],
        ["contents", contents],
    ]


def is_for_reading_only(sheet: Sheet) -> bool:
    """Raises Unreadable for the stamp of a format that this version does not know."""
    for _, cells in islice(sheet.lines(), 1):
        if cells[0] == MARK:
            stated = "".join(cells[1:2]).strip()
            if not stated.isdecimal() or int(stated) > FORMAT:
                raise Unreadable(
                    f"This export is in format {stated}, and this sildata reads up to format {FORMAT}. "
                    "Upgrade sildata to import it."
                )
            return True
        return any(cell.endswith(NOT_IMPORTED) for cell in cells[:1])
    return False
