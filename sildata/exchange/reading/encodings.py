"""Which characters a text file's bytes stand for."""

import codecs
from pathlib import Path

from sildata.exchange.reading.code_pages import code_page
from sildata.exchange.reading.sheets import Unreadable

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
BLOCK = 1 << 20


def encoding_of(path: Path, chosen: str) -> tuple[str, str]:
    """The codec, and a note if it had to be inferred. What the file itself shows overrides `chosen`."""
    with path.open("rb") as file:
        start = file.read(4096)
    for mark, codec in MARKS.items():
        if start.startswith(mark):
            return codec, ""
    if b"\0" in start:
        for codec, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
            if high_bytes.count(0) > len(high_bytes) / 2 and start.count(0) < len(start) * 0.6:
                return codec, ""
        line = start[: start.index(0)].count(b"\n") + 1
        raise Unreadable(
            f"This is not a text table: line {line} holds a NUL byte. Save it as .xlsx or as CSV."
        )
    if _is_utf8(path):
        return "utf-8", ""
    if chosen:
        try:
            "".encode(chosen)
        except LookupError:
            raise Unreadable(f"“{chosen}” is not a known encoding. Try cp1252, for example.") from None
        return chosen, ""
    return code_page(path)


def _is_utf8(path: Path) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        with path.open("rb") as file:
            while block := file.read(BLOCK):
                decoder.decode(block)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True
