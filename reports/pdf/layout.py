"""WeasyPrint, with our style sheet and fonts, and with no way to any other file or address."""

from functools import cache
from pathlib import Path
from typing import Any

from weasyprint import CSS, HTML, Document
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import URLFetcher

from calculations.figures.lettering import BOLD, FONTS, REGULAR

STYLE_SHEET = Path(__file__).with_name("report.css")
VARIANT = "pdf/a-3b"


class OwnFilesOnly(URLFetcher):
    def fetch(self, url: str, headers: Any = None) -> Any:
        if not url.startswith("data:") and url not in (REGULAR.as_uri(), BOLD.as_uri()):
            raise ValueError(f"A report loads nothing from {url}")
        return super().fetch(url, headers)


@cache
def _style() -> tuple[CSS, FontConfiguration]:
    fonts = FontConfiguration()
    text = STYLE_SHEET.read_text(encoding="utf-8")
    return CSS(
        string=text, base_url=f"{FONTS.as_uri()}/", url_fetcher=OwnFilesOnly(), font_config=fonts
    ), fonts


def lay_out(html: str) -> Document:
    sheet, fonts = _style()
    return HTML(string=html, url_fetcher=OwnFilesOnly()).render(fonts, stylesheets=[sheet])


def write(document: Document, **options: Any) -> bytes:
    return document.write_pdf(pdf_variant=VARIANT, **options)
