"""The data dossier: the approved failure-rate records of the library, or of a part of it."""

from collections.abc import Iterator, Sequence
from math import ceil

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.db.models.functions import Coalesce

from calculations.documents import Json
from calculations.presentation.differences import Difference
from reports.changes import fact_changes
from reports.kinds.base import Content, Kind, Section
from reports.models import Report
from reports.sections.records import (
    cited_revisions,
    record_sheet,
    record_warnings,
    source_addresses,
    summary_row,
    with_addresses,
)
from sildata.core.database import batches
from sildata.core.fields import label_of
from sildata.library.models import Record, Source
from sildata.library.tree import Tree

RECORDS_PER_PART = 100
SOURCE_FIELDS = ("id", "code", "title", "kind", "publisher", "edition", "caveat")
SOURCE_LABELS = {field.name: label_of(field) for field in Source._meta.fields if field.name in SOURCE_FIELDS}


class Dossier(Kind):
    title = "Data dossier"
    optional = ("equipment", "source")

    def freeze(self, reports: Sequence[Report]) -> list[Json]:
        scopes = {str(report.scope): report.scope for report in reports}
        frozen = {key: _freeze(_records(scope)) for key, scope in scopes.items()}
        return [frozen[str(report.scope)] for report in reports]

    def notes(self, report: Report, basis: Json) -> Json:
        if not basis["records"]:
            raise ValidationError("There is no approved record to put in this dossier.")
        return {
            "left_out": _records(report.scope).filter(approved=None).count(),
            "addresses": source_addresses(),
        }

    def number(self, report: Report, basis: Json) -> str:
        return "-".join(
            ["LIBRARY", "DD", *(report.scope[key] for key in self.optional if key in report.scope)]
        )

    def changes(self, before: Json, after: Json) -> Iterator[Difference]:
        labels = {"code": "Name", "revision": "Revision", "du": "λDU per hour", "equipment": "Equipment type"}
        for part, noun, names in (
            ("records", "Record", labels | {"flags": "Doubts"}),
            ("sources", "Source", SOURCE_LABELS),
        ):
            old, new = ({each["id"]: each for each in basis[part]} for basis in (before, after))
            for pk, each in (old | new).items():
                if pk in old and pk in new:
                    yield from fact_changes(f"{noun} {each['code']}", old[pk], new[pk], names)
                else:
                    yield Difference(f"{noun} {each['code']}", "", "", "added" if pk in new else "removed")

    def content(self, report: Report, basis: Json) -> Content:
        shared = {"basis": basis, "left_out": report.notes["left_out"]}
        return Content(
            subject=report.subject,
            description="Approved failure-rate records, with their sources and derivation",
            findings=Section("Findings", "dossier/findings.html", shared),
            # A fixed PFD is a surprise in a SIF's result; here it is just one of the figures.
            warnings=record_warnings(
                (cited["code"], cited | {"pfd_fixed": None}) for _, cited in cited_revisions(basis)
            ),
            parts=_parts(basis, with_addresses(basis["sources"], report.notes)),
            part_count=1 + ceil(len(basis["records"]) / RECORDS_PER_PART),
        )


def _records(scope: Json) -> QuerySet[Record]:
    records = Record.objects.alias(
        kind=Coalesce("approved__equipment", "latest__equipment"),
        cited=Coalesce("approved__source__code", "latest__source__code"),
    )
    if "equipment" in scope:
        tree = Tree()
        named = [pk for pk, kind in tree.types.items() if kind.name == scope["equipment"]]
        records = records.filter(kind__in=tree.branch(named[0]) if named else [])
    return records.filter(cited=scope["source"]) if "source" in scope else records


def _freeze(records: QuerySet[Record]) -> Json:
    """A revision's content never changes, so only what can is copied."""
    approved = records.exclude(approved=None)
    columns = {
        **{name: name for name in ("id", "code", "flags", "uncompared")},
        **{"revision_id": "approved", "revision": "approved__number", "du": "approved__du_per_h"},
        "equipment": "approved__equipment__name",
    }
    rows = [dict(zip(columns, row, strict=True)) for row in approved.values_list(*columns.values())]
    sources = Source.objects.filter(pk__in=approved.values("approved__source")).values(*SOURCE_FIELDS)
    return {
        "records": sorted(rows, key=lambda row: ((row["equipment"] or "").casefold(), row["code"])),
        "sources": sorted(sources, key=lambda source: source["code"]),
    }


def _parts(basis: Json, sources: list[Json]) -> Iterator[list[Section]]:
    rows = [summary_row(revision, cited) for revision, cited in cited_revisions(basis)]
    yield [
        Section("Rates at a glance", "dossier/summary.html", {"rows": rows}),
        Section("Sources", "dossier/sources.html", {"sources": sources}),
    ]
    heading = [Section("The records one by one", "dossier/records.html", {})]
    for batch in batches(cited_revisions(basis), RECORDS_PER_PART):
        yield heading + [
            Section(cited["code"], "dossier/record.html", record_sheet(revision, cited), level=2)
            for revision, cited in batch
        ]
        heading = []
