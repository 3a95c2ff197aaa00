"""Makes a frozen report into its PDF."""

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from string import ascii_uppercase
from typing import NamedTuple

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from calculations.documents import Json
from calculations.figures.lettering import printable
from reports.attachments import MANIFEST, pack, sha256
from reports.kinds import KINDS
from reports.kinds.base import Content, Section
from reports.models import Logo, Report, Status
from reports.pdf.binding import Binder
from reports.pdf.margins import margins
from reports.pdf.typesetting import Typesetter
from reports.signatures import signature_warnings, signatures
from sildata import __version__

# Told the share of the work that is done, now and then.
Progress = Callable[[float], None]


class Pdf(NamedTuple):
    content: bytes
    pages: int
    # What could not be printed as it was written.
    warnings: Sequence[str] = ()


def compose(report: Report, progress: Progress = lambda share: None) -> Pdf:
    content = KINDS[report.kind].content(report, report.basis)
    frame, binder, numbering = _frame(report, content), Binder(), _Numbering()
    typesetter, steps = Typesetter(), content.part_count + 1
    progress(0.2 / steps)
    for done, part in enumerate(content.parts, 1):
        numbers = [numbering.next(section) for section in part]
        rows = [(number, section, _html(section)) for number, section in zip(numbers, part, strict=True)]
        html = render_to_string(
            "reports/pdf/body.html", frame | {"sections": rows, "first_page": binder.pages + 1}
        )
        headings = {
            f"section-{n}": (section.level, n, printable(section.title)) for n, section, _ in rows if n
        }
        with _collecting_at_the_end():
            binder.add(typesetter.lay_out(html), headings)
        progress(done / steps)
    files = pack(report.number, report.revision, frame["draft"], content.calculations, content.without_result)
    front = frame | {
        "findings": _html(content.findings),
        "headings": binder.headings,
        "pages": binder.pages,
        "manifest_sha256": files and sha256(files[MANIFEST]),
    }
    # The first page warns of missing letters, its own too.
    typesetter.prepare(render_to_string("reports/pdf/front.html", front))
    front["warnings"] = [*frame["warnings"], *typesetter.warnings()]
    document = typesetter.lay_out(render_to_string("reports/pdf/front.html", front))
    return Pdf(binder.bind(document, files), len(document.pages) + binder.pages, typesetter.warnings())


@contextmanager
def _collecting_at_the_end() -> Iterator[None]:
    """A layout keeps what it builds until it is written, so looking for garbage meanwhile only costs time."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
        gc.collect(0)


def _frame(report: Report, content: Content) -> Json:
    letterhead, draft = report.notes["letterhead"], report.status != Status.ISSUING
    return {
        "report": report,
        "content": content,
        "draft": draft,
        "margins": margins(report, content.subject, draft),
        "letterhead": letterhead,
        "logo": Logo.objects.filter(pk=letterhead["logo"]).first(),
        "signatures": signatures(report),
        "warnings": [*signature_warnings(report), *content.warnings],
        "version": __version__,
    }


def _html(section: Section) -> SafeString:
    return render_to_string(f"reports/pdf/{section.template}", section.context)


class _Numbering:
    def __init__(self) -> None:
        self.chapters, self.appendices = count(1), iter(ascii_uppercase)
        self.chapter = ""
        self.within: Iterator[int] = count(1)

    def next(self, section: Section) -> str:
        if not section.title:
            return ""
        if section.level > 1:
            return f"{self.chapter}.{next(self.within)}"
        self.chapter = str(next(self.appendices if section.appendix else self.chapters))
        self.within = count(1)
        return self.chapter
