"""Puts figures into a report's HTML."""

import re
from base64 import b64encode

from django.utils.html import format_html
from django.utils.safestring import SafeString

# In CSS pixels: what fits under a heading on A4 and on Letter.
WIDEST, TALLEST = 660, 780
# Brings a diagram's lettering down to the size of the tables'.
SCALE = 0.86


def diagram(svg: SafeString) -> SafeString:
    width, height = (float(re.findall(f' {side}="([^"]+)"', svg[:300])[0]) for side in ("width", "height"))
    scale = min(SCALE, WIDEST / width, TALLEST / height)
    size = f"width: {width * scale:.0f}px; height: {height * scale:.0f}px"
    return format_html('<div class="diagram" style="{}">{}</div>', size, svg)


def picture(svg: str) -> SafeString:
    return format_html(
        '<img class="plot" alt="" src="data:image/svg+xml;base64,{}">', b64encode(svg.encode()).decode()
    )
