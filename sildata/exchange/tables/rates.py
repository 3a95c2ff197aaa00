from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING, Any

from django.db.models import QuerySet

from sildata.exchange.batch import Batch
from sildata.exchange.cells.kinds import Choice, Kind
from sildata.exchange.cells.quantities import Rate, RateUnit
from sildata.exchange.columns import KEEP, Column
from sildata.exchange.tables import record_parts
from sildata.exchange.tables.base import Table
from sildata.exchange.tables.declaration import COMMON_SYNONYMS
from sildata.exchange.tables.library import records_of, shown_revisions
from sildata.exchange.tables.revising import RecordImport
from sildata.library.models import Record, Revision
from sildata.plant.models import Plant

if TYPE_CHECKING:
    from sildata.exchange.rows import Row


class Rates(Table):
    name = "rates"
    title = "Failure rates"
    about = "Failure-rate records. A new or changed row becomes a revision that waits for approval."
    model = Record
    key = ("record",)
    also_called = ("records", "failure rate records")
    kinds = {"unit": RateUnit(), **dict.fromkeys(Revision.IN_UNIT, Rate())}
    synonyms = {
        "source": ("data source",),
        "locator": ("page", "table"),
        "maker": ("manufacturer", "vendor", "make"),
        "unit": ("units", "rate unit"),
        "lambda_du": ("du", "ldu", "dangerous undetected"),
        "lambda_dd": ("dd", "ldd", "dangerous detected"),
        "lambda_su": ("su", "lsu", "safe undetected"),
        "lambda_sd": ("sd", "lsd", "safe detected"),
        "lambda_no_effect": ("no effect", "lambda ne", "lambda nonc"),
        "printed_sff": ("sff",),
        "coverage_d": ("cd",),
        "coverage_s": ("cs",),
        "test_coverage": ("ptc",),
        "systematic_capability": ("sc",),
        "note": ("notes", "comment", "comments", "remarks"),
    }

    def fields(self) -> list[Any]:
        parts = {table.part for table in record_parts.TABLES}
        return [Revision._meta.get_field(name) for name in Revision.CONTENT if name not in parts]

    def more_columns(self) -> list[Column]:
        about_code, synonyms = "The name that tags refer to it by.", COMMON_SYNONYMS["record"]
        about_status = (
            "Written by an export. A row that was not approved there is never approved by an import."
        )
        statuses = Choice(dict(Revision.Status.choices))
        return [
            Column(
                "record", "code", "Record", Kind(), about_code, True, synonyms=synonyms, path="record__code"
            ),
            Column("revision_status", "status", "Revision status", statuses, about_status, empty=KEEP),
        ]

    def is_shown_by(self, columns: Collection[str]) -> bool:
        return "record" in columns and bool({"source", *Revision.IN_UNIT} & set(columns))

    def write(self, row: "Row", instance: Any, batch: Batch) -> None:
        if instance is None:
            self.doubt_new(row, batch)
        RecordImport(row, instance, batch).write(row.values)

    def finish(self, batch: Batch) -> None:
        """Records that have failure modes or field data in this import, but no row of their own."""
        for table in record_parts.TABLES:
            held, _ = batch.held.get(table.name, ({}, None))
            for code, (row, *_) in list(held.items()):
                if code in batch.find.refused[Record] or batch.find.lenient:
                    continue
                if batch.tally.table != self.name:
                    batch.begin(self.name, self.title)
                with batch.reporting(row):
                    RecordImport(row, Record.objects.filter(code=code).first(), batch).write_parts_alone()
                self.note_refusal(row, batch)

    def of_plant(self, plant: Plant) -> QuerySet[Any]:
        return records_of(plant)

    def export(self, objects: QuerySet[Any]) -> Iterator[tuple[Any, ...]]:
        return super().export(shown_revisions(objects))


TABLES = [Rates()]
