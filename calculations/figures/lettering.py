"""Measures and wraps text in the figures' font."""

import re
import unicodedata
from functools import cache
from pathlib import Path

import sildata.core
from sildata.core.direction import without_marks

FONTS = Path(sildata.core.__file__).parent / "static" / "vendor" / "inter"
REGULAR, BOLD = FONTS / "Inter-Regular.ttf", FONTS / "Inter-SemiBold.ttf"

# A word, with the space or separator after which a line may break.
_WORD = re.compile(r"[^ _/-]*[ _/-]|[^ _/-]+")
_NOT_XML = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


@cache
def _advances(bold: bool) -> dict[str, float]:
    from fontTools.ttLib import TTFont

    with TTFont(BOLD if bold else REGULAR) as font:
        em, metrics = font["head"].unitsPerEm, font["hmtx"]
        return {chr(code): metrics[glyph][0] / em for code, glyph in font.getBestCmap().items()}


def text_width(text: str, size: float, bold: bool = False) -> float:
    advances = _advances(bold)
    return size * sum(advances.get(letter) or _guessed_advance(letter) for letter in text)


def _guessed_advance(letter: str) -> float:
    """For a letter that another font will draw. On the wide side, so that it stays inside its box."""
    category = unicodedata.category(letter)
    if category in ("Mn", "Me", "Cf"):
        return 0.0
    if category == "So":
        return 1.3
    return 0.8 if unicodedata.bidirectional(letter) in ("R", "AL") else 1.0


def is_plain(text: str) -> bool:
    """Whether our font can draw it letter by letter. Marks need shaping, and symbols may become emoji."""
    return all(
        letter in _advances(False) and unicodedata.category(letter) not in ("Mn", "Me", "So")
        for letter in text
    )


def printable(text: str) -> str:
    return _NOT_XML.sub(" ", without_marks(text))


def wrap(text: str, width: float, size: float, bold: bool = False) -> list[str]:
    """Breaks between words where it can. Nothing is left out."""
    lines = [""]
    for word in _WORD.findall(printable(text)):
        for part in [word] if text_width(word.rstrip(), size, bold) <= width else word:
            if lines[-1] and text_width((lines[-1] + part).rstrip(), size, bold) > width:
                lines.append("")
            lines[-1] += part
    return [line.strip() for line in lines]
