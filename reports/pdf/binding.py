"""Joins parts that were laid out alone into one PDF, with its bookmarks, links and page labels."""

from dataclasses import dataclass
from io import BytesIO
from typing import Any

from pypdf import PdfReader, PdfWriter
from pypdf.annotations import Link
from pypdf.constants import AnnotationFlag, PageLabelStyle
from pypdf.generic import ArrayObject, Fit, FloatObject, NameObject, NullObject
from weasyprint import Attachment, Document

from reports.attachments import DESCRIPTIONS
from reports.pdf.layout import write

POINTS_PER_PIXEL = 0.75


@dataclass(frozen=True)
class Heading:
    level: int
    number: str
    title: str
    page: int  # from 1, as printed
    top: float  # in points from the foot of the page


class Binder:
    """The body comes first, because the contents need its page numbers."""

    def __init__(self) -> None:
        self.parts: list[bytes] = []
        self.headings: list[Heading] = []
        self.pages = 0

    def add(self, part: Document, headings: dict[str, tuple[int, str, str]]) -> None:
        """`headings` gives the level, number and title at each anchor."""
        waiting = dict(headings)
        for page in part.pages:
            self.pages += 1
            for anchor in [anchor for anchor in waiting if anchor in page.anchors]:
                top = (page.height - page.anchors[anchor][1]) * POINTS_PER_PIXEL
                self.headings.append(Heading(*waiting.pop(anchor), self.pages, top))
        self.parts.append(write(part))

    def bind(self, front: Document, files: dict[str, bytes]) -> bytes:
        """The front gives the whole its PDF/A metadata. It links to the nth heading as `#heading-n`."""
        links = [(index, page.height, list(page.links)) for index, page in enumerate(front.pages)]
        for page in front.pages:
            page.links = []
        # A reader may search the files' names by bisection, so they must be in order.
        attachments = [
            Attachment(string=data, name=name, description=DESCRIPTIONS[name], relationship="Data")
            for name, data in sorted(files.items())
        ]
        writer = PdfWriter(
            clone_from=BytesIO(write(front, attachments=attachments)), keep_initial_header=True
        )
        if files:
            # WeasyPrint lists each file twice.
            writer.root_object[NameObject("/AF")] = ArrayObject(dict.fromkeys(writer.root_object["/AF"]))  # type: ignore[call-overload]
        while self.parts:
            reader = PdfReader(BytesIO(self.parts.pop(0)))
            for body_page in reader.pages:
                writer.add_page(body_page)
            # The writer would keep every reader, with a second copy of all that it has read.
            writer.reset_translation(reader)
        start = len(front.pages)
        self._bookmark(writer, start)
        for index, height, page_links in links:
            # Each box inside a link is listed too, after the whole.
            for anchor, box in {anchor: box for _, anchor, box, _ in page_links[::-1]}.items():
                self._link(writer, index, height, box, self.headings[int(anchor.split("-")[1])], start)
        writer.set_page_label(0, start - 1, PageLabelStyle.LOWERCASE_ROMAN)
        writer.set_page_label(start, start + self.pages - 1, PageLabelStyle.DECIMAL, start=1)
        writer.compress_identical_objects()
        whole = BytesIO()
        writer.write(whole)
        return whole.getvalue()

    def _bookmark(self, writer: PdfWriter, start: int) -> None:
        chapter = None
        for heading in self.headings:
            item = writer.add_outline_item(
                title=f"{heading.number} {heading.title}",
                page_number=start + heading.page - 1,
                parent=chapter if heading.level > 1 else None,
                fit=Fit.xyz(top=heading.top),
            )
            chapter = item if heading.level == 1 else chapter

    def _link(self, writer: PdfWriter, index: int, height: float, box: Any, to: Heading, start: int) -> None:
        left, top, right, bottom = (side * POINTS_PER_PIXEL for side in box)
        height *= POINTS_PER_PIXEL
        link = Link(rect=(left, height - bottom, right, height - top), target_page_index=0)
        link.flags = AnnotationFlag.PRINT  # PDF/A requires it
        # pypdf would name the page by its number, which only a link to another file may do.
        page = writer.pages[start + to.page - 1].indirect_reference
        destination = [page, NameObject("/XYZ"), NullObject(), FloatObject(to.top), NullObject()]
        writer.add_annotation(index, link)[NameObject("/Dest")] = ArrayObject(destination)
