"""The running header and footer, and the page margins that hold them whole."""

from typing import NamedTuple

from calculations.figures.lettering import wrap
from reports.models import Report

# In points, on A4, which is narrower than Letter. They follow the @page rule of report.css.
TEXT_WIDTH, FONT_SIZE, LINE_HEIGHT = 499, 7.5, 9
TOP, BOTTOM = 68, 60
# The usual margins have room for this many lines.
USUAL_LINES = 2


class Margins(NamedTuple):
    company: str
    title: str
    number: str
    top: int
    bottom: int


def margins(report: Report, subject: str, draft: bool) -> Margins:
    company, title = report.notes["letterhead"]["company"], f"{report.get_kind_display()} · {subject}"
    parts = [report.number, f"Revision {report.revision}"]
    if draft:
        parts.append("Draft, not issued")
    if report.as_of:
        parts.append(f"As it stood on {report.as_of}")
    number = " · ".join(parts)
    top = TOP + max(_extra_height(company, 0.5), _extra_height(title, 0.5))
    return Margins(company, title, number, top, BOTTOM + _extra_height(number, 0.85))


def _extra_height(text: str, share: float) -> int:
    # Measured narrow and bold, as the layout may break lines at other places than `wrap` does.
    lines = wrap(text, 0.85 * share * TEXT_WIDTH, FONT_SIZE, bold=True)
    return LINE_HEIGHT * max(len(lines) - USUAL_LINES, 0)
