"""CSV files, and cells pasted from a spreadsheet."""

import csv
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from sildata.exchange import limits
from sildata.exchange.reading.encodings import encoding_of
from sildata.exchange.reading.sheets import Line, Sheet, Unreadable

DELIMITERS = ",;\t|"
# Text that a spreadsheet would run as a formula is written behind an apostrophe, and read without it.
FORMULA_LIKE = re.compile(r"'*[=+\-@\t\r]")


def shield(text: str) -> str:
    return f"'{text}" if FORMULA_LIKE.match(text) else text


def unshield(text: str) -> str:
    if text[:1] == "'" and FORMULA_LIKE.match(text):
        return text[1:]
    # Other programs keep leading zeros by writing ="007".
    return text[2:-1] if text[:2] == '="' and re.fullmatch(r'="[^"]*"', text) else text


def text_sheet(path: Path, label: str, encoding: str, is_header: Callable[[str], bool]) -> Sheet:
    codec, note = encoding_of(path, encoding)

    def fit(delimiter: str) -> tuple[int, int]:
        top = [cells for _, cells in islice(_lines(path, codec, delimiter, strict=False), 50)]
        known = max((sum(map(is_header, cells)) for cells in top if len(cells) > 1), default=0)
        return known, sum(len(cells) > 1 for cells in top)

    delimiter = max(DELIMITERS, key=fit)
    lines = partial(_lines, path, codec, delimiter)
    return Sheet(
        label, [Path(label).stem], lines, _count_lines(path), delimiter, codec, [note] if note else []
    )


def _lines(path: Path, codec: str, delimiter: str, *, strict: bool = True) -> Iterator[Line]:
    number = 0
    with path.open(encoding=codec, newline="") as file:
        # Spaces after a closing quote are harmless, and the strict reader would refuse them.
        padding = re.compile(rf'" +(?={re.escape(delimiter)}|\r?$)')
        source = (padding.sub(_unpad, line) if '" ' in line else line for line in file)
        try:
            reader = csv.reader(source, delimiter=delimiter, strict=strict, skipinitialspace=True)
            for number, cells in enumerate(reader, 1):
                joined = "".join(cells)
                if len(cells) > limits.COLUMNS and any(cells[limits.COLUMNS :]) and strict:
                    raise Unreadable(f"A table can have at most {limits.COLUMNS} columns.", number)
                if joined.strip(" \t\r\n\xa0\x1a\ufeff"):
                    yield number, [unshield(c) for c in cells] if "'" in joined or "=" in joined else cells
        except UnicodeError:
            raise Unreadable(f"The file is damaged or cut short, or it is not {codec} text.") from None
        except csv.Error as error:
            too_long = (
                f"A cell has more than {csv.field_size_limit():,} characters, or a quotation mark is open."
            )
            misquoted = 'A quotation mark (") is not closed, or text follows a closing one.'
            if strict:
                raise Unreadable(too_long if "limit" in str(error) else misquoted, number + 1) from None


def _unpad(match: re.Match[str]) -> str:
    closes = match.string.count('"', 0, match.start()) % 2
    doubled = match.string[match.start() + 1 : match.start() + 2] == '"'
    return '"' if closes and not doubled else match[0]


def _count_lines(path: Path) -> int:
    feeds = returns = 0
    with path.open("rb") as file:
        while block := file.read(limits.MB):
            feeds, returns = feeds + block.count(b"\n"), returns + block.count(b"\r")
    return feeds or returns
