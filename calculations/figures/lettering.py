"""Measures and wraps text in the figures' font."""

import re
from functools import cache
from pathlib import Path

import sildata.core

FONTS = Path(sildata.core.__file__).parent / "static" / "vendor" / "inter"
REGULAR, BOLD = FONTS / "Inter-Regular.ttf", FONTS / "Inter-SemiBold.ttf"

# A word, with the space or separator after which a line may break.
_WORD = re.compile(r"[^ _/-]*[ _/-]|[^ _/-]+")
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


@cache
def _advances(bold: bool) -> dict[str, float]:
    from fontTools.ttLib import TTFont

    with TTFont(BOLD if bold else REGULAR) as font:
        em, metrics = font["head"].unitsPerEm, font["hmtx"]
        return {chr(code): metrics[glyph][0] / em for code, glyph in font.getBestCmap().items()}


def text_width(text: str, size: float, bold: bool = False) -> float:
    advances = _advances(bold)
    return size * sum(advances.get(letter, 1.0) for letter in text)


def in_font(text: str) -> bool:
    return all(letter in _advances(False) for letter in text)


def printable(text: str) -> str:
    return _NOT_XML.sub(" ", text)


def wrap(text: str, width: float, size: float, bold: bool = False, most_lines: int = 6) -> list[str]:
    """Breaks between words where it can. What needs more lines loses its middle: tags differ at the end."""
    lines = [""]
    for word in _WORD.findall(printable(text)):
        for part in [word] if text_width(word.rstrip(), size, bold) <= width else word:
            if lines[-1] and text_width((lines[-1] + part).rstrip(), size, bold) > width:
                lines.append("")
            lines[-1] += part
    if len(lines) > most_lines:
        lines[most_lines - 2 : -1] = [lines[most_lines - 2][:-2] + "…"]
    return [line.strip() for line in lines]
