from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Coalesce

from sildata.core.units import RATE_HOURS, RATE_NAMES
from sildata.exchange.batch import Batch
from sildata.exchange.cells.kinds import Kind
from sildata.exchange.cells.quantities import Printed, Rate, RateUnit
from sildata.exchange.cells.units import RATES, unit_named
from sildata.exchange.choices import Undecided
from sildata.exchange.columns import Column, column_of
from sildata.exchange.tables.base import COMMON_SYNONYMS, Table, change_lines, differs
from sildata.library.models import Record, Revision
from sildata.library.services import approve, revise
from sildata.plant.models import Plant, Tag

if TYPE_CHECKING:
    from sildata.exchange.rows import Row


def records_of(plant: Plant) -> QuerySet[Record]:
    return Record.objects.filter(pk__in=Tag.objects.filter(plant=plant).values("record"))


def shown_revisions(records: QuerySet[Record]) -> QuerySet[Revision]:
    shown = records.order_by().annotate(revision_shown=Coalesce("approved", "latest"))
    return Revision.objects.filter(pk__in=shown.values("revision_shown"))


class Rates(Table):
    name = "rates"
    title = "Failure rates"
    about = "Failure-rate records. A new or changed row becomes a draft revision."
    model = Record
    key = ("record",)
    also_called = ("records", "failure rate records")
    kinds = {"unit": RateUnit(), **dict.fromkeys(Revision.RATES, Rate())}
    synonyms = {
        "source": ("data source",),
        "locator": ("page", "table"),
        "maker": ("manufacturer", "vendor", "make"),
        "unit": ("units", "rate unit"),
        "lambda_du": ("du", "ldu", "dangerous undetected"),
        "lambda_dd": ("dd", "ldd", "dangerous detected"),
        "lambda_su": ("su", "lsu", "safe undetected"),
        "lambda_sd": ("sd", "lsd", "safe detected"),
        "systematic_capability": ("sc",),
        "note": ("notes", "comment", "comments", "remarks"),
    }

    def fields(self) -> list[Any]:
        return [Revision._meta.get_field(name) for name in Revision.CONTENT]

    def more_columns(self) -> list[Column]:
        code = Column("record", "code", "Record", Kind(), "The name that tags refer to it by.", True)
        status = column_of(Revision._meta.get_field("status"))
        assert status
        help_text = "Only an approved row, or one with no status, is approved when you ask for that."
        return [
            replace(code, synonyms=COMMON_SYNONYMS["record"], path="record__code"),
            replace(status, name="revision_status", label="Revision status", help=help_text),
        ]

    def write(self, row: "Row", instance: Any, batch: Batch) -> None:
        record, values = instance, dict(row.values)
        code, status = values.pop("code"), values.pop("status", Revision.Status.APPROVED)
        latest = record.latest if record else None
        try:
            _put_in_one_unit(values, latest, row)
        except Undecided as open_point:
            return row.ask("", open_point)
        approving = batch.approve and status == Revision.Status.APPROVED
        if record and record.approved and _holds(record.approved, values):
            # Also with a later draft waiting: an export of the rates in force must not supersede it.
            batch.tally.unchanged += 1
            return None
        before = {n: getattr(latest, n) for n, v in values.items() if differs(latest, n, v)} if latest else {}
        if latest and not before and not (approving and latest.status != Revision.Status.APPROVED):
            batch.tally.unchanged += 1
            return None
        with transaction.atomic():
            record = record or batch.editor.save(Record(), {"code": code})
            revision = revise(batch.editor, record, {n: values[n] for n in before} if latest else values)
            if approving:
                approve(batch.editor, revision)
        exact = code, approving, latest and latest.number, [(n, str(v)) for n, v in values.items()]
        if latest:
            lines = [*change_lines(Revision, before, values), *[("Status", "Draft", "Approved")] * approving]
            batch.changed(code, exact, lines)
        else:
            batch.created(code, exact)
        if not batch.approve:
            row.note("New and changed rates are drafts. They reach no result until they are approved.")
        return None

    def of_plant(self, plant: Plant) -> QuerySet[Any]:
        return records_of(plant)

    def export(self, objects: QuerySet[Any]) -> Iterator[tuple[Any, ...]]:
        return super().export(shown_revisions(objects).order_by("record__code"))


def _holds(revision: Revision, values: dict[str, Any]) -> bool:
    return not any(differs(revision, name, value) for name, value in values.items())


def _put_in_one_unit(values: dict[str, Any], latest: Revision | None, row: "Row") -> None:
    """Rates may carry their unit in the cell, the header or the unit column. A record has one."""
    printed = {name: value for name, value in values.items() if isinstance(value, Printed)}
    stated = values.pop("unit", "") or unit_named(row.source.answers.get("unit:rates", ""), RATES)
    if not stated and any(rate.unit is None and rate.number for rate in printed.values()):
        raise Undecided("unit:rates", "The rates have no unit, in a column or in their headers.", RATE_NAMES)
    unit = stated or next((rate.unit for rate in printed.values() if rate.unit), None)
    if unit is None:
        unit = latest.unit if latest else "FIT"
    for name, rate in printed.items():
        values[name] = _convert(rate.number, rate.unit or unit, unit)
    values["unit"] = unit
    if latest and latest.unit != unit:
        # A rate whose column is left out keeps its size, not its digits.
        for name in Revision.RATES:
            if name not in values and (rate := getattr(latest, name)) is not None:
                values[name] = _convert(Decimal(str(rate)), latest.unit, unit)


def _convert(number: Decimal, unit: str, to: str) -> float:
    return float(number * RATE_HOURS[to] / RATE_HOURS[unit])


TABLES = [Rates()]
