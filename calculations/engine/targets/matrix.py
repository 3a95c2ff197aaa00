"""A company's risk matrix, read from a table as a spreadsheet copies it."""

import re
from dataclasses import dataclass

from .requirement import read_level

MOST_CLASSES = 12


@dataclass(frozen=True, slots=True)
class Matrix:
    severities: tuple[str, ...]
    likelihoods: tuple[str, ...]
    # A row for each severity.
    cells: tuple[tuple[str, ...], ...]

    def level(self, severity: str, likelihood: str) -> str:
        return self.cells[self.severities.index(severity)][self.likelihoods.index(likelihood)]


def read_matrix(text: str) -> Matrix:
    """Likelihoods in the first line, then a line for each severity. Raises ValueError."""
    separator = "\t" if "\t" in text else ";"
    lines = [
        [cell.strip() for cell in re.split(separator, line)] for line in text.splitlines() if line.strip()
    ]
    if len(lines) < 2 or len(lines[1]) < 2:
        raise ValueError(
            "Give the likelihoods in the first line, then a line for each severity with its outcomes. "
            "Paste the table from a spreadsheet, or put a semicolon between cells."
        )
    header, *rows = lines
    width = len(rows[0]) - 1
    if max(width, len(rows)) > MOST_CLASSES:
        raise ValueError(f"A matrix has at most {MOST_CLASSES} severities and {MOST_CLASSES} likelihoods.")
    # The corner cell may be there or not.
    if len(header) not in (width, width + 1):
        raise ValueError(f"The first line has {len(header)} cells, but “{rows[0][0]}” has {width} outcomes.")
    for row in rows:
        if len(row) != width + 1 or not all(row[1:]):
            raise ValueError(f"“{row[0]}” needs {width} outcomes, one for each likelihood.")
    severities, likelihoods = tuple(row[0] for row in rows), tuple(header[-width:])
    for names in (severities, likelihoods):
        if not all(names) or len({name.casefold() for name in names}) < len(names):
            raise ValueError("Every severity and every likelihood needs a name of its own.")
    return Matrix(severities, likelihoods, tuple(tuple(map(read_level, row[1:])) for row in rows))
