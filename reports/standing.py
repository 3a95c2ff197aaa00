"""Whether a report still describes things as they are."""

from collections.abc import Iterable, Iterator, Sequence

from calculations.presentation.differences import Difference
from reports.changes import comparable
from reports.kinds import KINDS
from reports.models import Report


def overtaken(reports: Iterable[Report]) -> set[int]:
    """The ids of those that no longer hold. One that looks back to an earlier day cannot be overtaken."""
    made, found = [report for report in reports if report.basis and not report.as_of], set()
    for key, kind in KINDS.items():
        alike = [report for report in made if report.kind == key]
        for report, now in zip(alike, kind.freeze(alike), strict=True):
            if comparable(report.basis) != comparable(now) or kind.judged_otherwise(report):
                found.add(report.pk)
    return found


def mark_overtaken(reports: Sequence[Report]) -> None:
    found = overtaken(reports)
    for report in reports:
        report.overtaken = report.pk in found


def changes_since(report: Report) -> Iterator[Difference]:
    if report.basis and not report.as_of:
        kind = KINDS[report.kind]
        yield from kind.changes_since(report, kind.freeze([report])[0])
