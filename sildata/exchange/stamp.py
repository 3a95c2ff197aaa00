"""The sheets of an export or template that are there to be read by people, and its format version."""

from django.utils import timezone

from sildata import __version__
from sildata.exchange.reading.sheets import Line, Unreadable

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


def marks_an_export(top: list[Line]) -> bool:
    """Whether a sheet that starts so is the stamp of a plant's export, or an exported list of SIFs."""
    rows = [cells for _, cells in top]
    if rows and rows[0][0] == MARK:
        return any(cells[0] == "contents" and "".join(cells[1:2]).startswith("Plant ") for cells in rows)
    return bool(rows) and f"result status {NOT_IMPORTED}" in rows[0]


def is_for_reading_only(first_row: list[str]) -> bool:
    """Raises Unreadable for the stamp of a format that this version does not know."""
    if first_row[0] != MARK:
        return first_row[0].endswith(NOT_IMPORTED)
    stated = "".join(first_row[1:2])
    if stated not in map(str, range(1, FORMAT + 1)):
        raise Unreadable(
            f"This export is in format {stated}, and this sildata reads up to format {FORMAT}. "
            "Upgrade sildata to import it."
        )
    return True
