from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

from calculations.documents import Json
from calculations.presentation.differences import Difference
from reports.attachments import Calculation
from reports.models import Report


@dataclass(frozen=True)
class Section:
    """`template` lies under reports/pdf/. A section of level 2 belongs to the one of level 1 before it.

    One without a title continues the one before it.
    """

    title: str
    template: str
    context: Json
    level: int = 1
    new_page: bool = False
    appendix: bool = False


@dataclass(frozen=True)
class Content:
    subject: str
    description: str
    # What the first page says under the title, and the warnings that must stand there.
    findings: Section
    warnings: list[str]
    # Each part is laid out alone and starts a page, so a long report is never in memory as a whole.
    parts: Iterable[list[Section]]
    part_count: int = 1
    calculations: Iterable[Calculation] = field(default_factory=list)
    without_result: list[str] = field(default_factory=list)


class Kind:
    title: str
    # Of `plant`, `sif`, `as_of` and the keys of `scope`: those that a request must give, and may give.
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()

    def refusals(self, scope: Json, today: date) -> dict[str, str]:
        """What is wrong with the values of a scope that has the right keys."""
        return {}

    def bring_up_to_date(self, report: Report) -> None:
        """Called before a draft is frozen."""

    def freeze(self, reports: Sequence[Report]) -> list[Json]:
        """For each report, the basis that it would have if it were made now."""
        raise NotImplementedError

    def notes(self, report: Report, basis: Json) -> Json:
        """What the report shows besides its basis. Raises ValidationError if it cannot be made."""
        return {}

    def number(self, report: Report, basis: Json) -> str:
        raise NotImplementedError

    def changes(self, before: Json, after: Json) -> Iterator[Difference]:
        raise NotImplementedError

    def changes_since(self, report: Report, now: Json) -> Iterator[Difference]:
        """What has overtaken a report. `now` is the basis that it would have today."""
        return self.changes(report.basis, now)

    def judged_otherwise(self, report: Report) -> list[Difference]:
        """Of a report whose basis holds: the verdicts in its notes that this release no longer gives."""
        return []

    def gaps(self, basis: Json) -> list[str]:
        """Why a report on this basis cannot be issued."""
        return []

    def content(self, report: Report, basis: Json) -> Content:
        """From the basis, the notes and immutable rows alone."""
        raise NotImplementedError
