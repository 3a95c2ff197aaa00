"""From one cell's text to its value."""

import re
from typing import Any

from sildata.exchange.cells.kinds import Kind, Setting, tidy
from sildata.exchange.reading.sheets import Broken, Numeric

EXCEL_ERROR = re.compile(r"#(N/A|NV|[A-ZÄÖÜÅ¡¿/0_]+[!?]|#+)")
BLANKS = {"-", "–", "—", "--", "n/a", "na", "n.a.", "null", "none", "nan", "\\n", "00.00.0000", "00000000"}


def read_cell(cell: str, kind: Kind, empty: Any, at: Setting) -> Any:
    if isinstance(cell, Broken):
        raise ValueError(cell)
    text = cell if isinstance(cell, Numeric) else tidy(cell)
    if "\0" in text:
        raise ValueError("The cell holds a NUL character, which cannot be stored.")
    if text[:1] == "#" and EXCEL_ERROR.fullmatch(text):
        raise ValueError(f"The cell holds the spreadsheet error {text} instead of a value.")
    if not text:
        return empty
    try:
        return kind.read(text, at)
    except ValueError:
        if kind.has_blanks and text.lower() in BLANKS:
            at.sheet.note(f"“{text}” under “{at.header}” is read as an empty cell.")
            return empty
        if text[0] == "=":
            raise ValueError(f"“{text}” is a formula with no value. Save its result instead.") from None
        raise
