"""Puts figures into a report's HTML."""

import re
from base64 import b64encode
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from calculations.figures.svg import LEFT_OF_ANCHOR

# In CSS pixels: what fits under a heading on A4 and on Letter.
WIDEST, TALLEST = 660, 780
# Brings a diagram's lettering down to the size of the tables'.
SCALE = 0.86

# WeasyPrint draws SVG text letter by letter, left to right, which reverses Hebrew and breaks up Arabic.
# The lines that `Label` gives a direction are therefore taken out, and laid over the figure as HTML.
_DIRECTED = re.compile(r'<text [^>]*direction="[^>]*>[^<]*</text>')
_OVERLAY = (
    '<div class="overlay" style="left: {}px; top: {}px; width: {}px; font-size: {}px; font-weight: {}; '
    'color: {}; text-align: {}">{}</div>'
)
_ALIGNMENTS = {0: "left", 0.5: "center", 1: "right"}


def diagram(svg: SafeString) -> SafeString:
    _, _, width, height = _view_box(svg)
    scale = min(SCALE, WIDEST / width, TALLEST / height)
    return _framed(svg, SafeString(_DIRECTED.sub("", svg)), scale)


def picture(svg: str) -> SafeString:
    _, _, width, height = _view_box(svg)
    data = b64encode(_DIRECTED.sub("", svg).encode()).decode()
    image = format_html('<img alt="" src="data:image/svg+xml;base64,{}">', data)
    return _framed(svg, image, min(WIDEST / width, TALLEST / height))


def _view_box(svg: str) -> list[float]:
    return [float(each) for each in re.findall(' viewBox="([^"]+)"', svg)[0].split()]


def _framed(svg: str, shown: SafeString, scale: float) -> SafeString:
    left, top, width, height = _view_box(svg)
    texts = _directed(fromstring(svg), -left, -top) if _DIRECTED.search(svg) else ()
    overlays = format_html_join("", _OVERLAY, (_overlay(*text, scale) for text in texts))
    size = f"width: {width * scale:.1f}px; height: {height * scale:.1f}px"
    return format_html('<div class="diagram" style="{}">{}{}</div>', size, shown, overlays)


def _directed(node: Element, x: float, y: float) -> Iterator[tuple[Element, float, float]]:
    if move := re.fullmatch(r"translate\((\S+) (\S+)\)", node.get("transform", "")):
        x, y = x + float(move[1]), y + float(move[2])
    if "direction" in node.attrib:
        yield node, x + float(node.attrib["x"]), y + float(node.attrib["y"])
    for child in node:
        yield from _directed(child, x, y)


def _overlay(text: Element, x: float, y: float, scale: float) -> tuple[object, ...]:
    look, size = text.attrib, float(text.attrib["font-size"])
    before = LEFT_OF_ANCHOR[look["text-anchor"]]
    before = 1 - before if look["direction"] == "rtl" else before
    room = WIDEST / scale
    lengths = (f"{each * scale:.2f}" for each in (x - before * room, y - size, room, size))
    words = format_html('<span dir="{}">{}</span>', look["direction"], text.text or "")
    return *lengths, look["font-weight"], look["fill"], _ALIGNMENTS[before], words
