"""Rows that belong to a record's revision. The rates table writes them with the record's own row."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any, ClassVar

from django.db.models import QuerySet

from sildata.exchange.batch import Batch
from sildata.exchange.cells.kinds import Choice, Kind
from sildata.exchange.cells.quantities import Count, Exposure, Fraction, Printed, Rate, RateUnit
from sildata.exchange.choices import Undecided
from sildata.exchange.columns import Column
from sildata.exchange.tables.base import Table
from sildata.exchange.tables.library import records_of, shown_revisions
from sildata.library import rows as parts
from sildata.library.derivation.plausibility import mode_errors
from sildata.library.models import Record
from sildata.plant.models import Plant

if TYPE_CHECKING:
    from sildata.exchange.rows import Row

COUNTS_AS = {
    "DU": "Dangerous, and nothing detects it (DU)",
    "DD": "Dangerous, and always detected (DD)",
    "SU": "Safe, undetected (SU)",
    "SD": "Safe, detected (SD)",
    "NONC": "Non-critical",
    "not_used": "Not used",
}


def _column(name: str, kind: Kind, help_text: str, *synonyms: str, required: bool = False) -> Column:
    empty = None if kind.family else ""
    label = name.replace("_", " ").capitalize()
    return Column(name, name, label, kind, help_text, required, empty, synonyms=synonyms)


class RecordParts(Table):
    model = Record
    # The revision's field that holds the rows.
    part: ClassVar[str]
    clean: ClassVar[Callable[[Any], parts.Row]]

    def fields(self) -> list[Any]:
        return []

    def identity(self, row: "Row") -> tuple[Any, ...]:
        return tuple(row.values.get(name, "") for name in self.key_fields)

    def load(self, rows: Iterable["Row"], batch: Batch) -> None:
        by_record: dict[str, list[Row]] = defaultdict(list)
        for row in self.distinct(rows, batch):
            by_record[row.values["code"]].append(row)
        batch.held[self.name] = by_record, batch.tally

    def merged(self, rows: "list[Row]", old: list[parts.Row], batch: Batch) -> list[parts.Row]:
        """`old` with the rows applied. Like groups, they match on their key, and none is removed."""
        before, given = {parts.row_name(part): part for part in old}, {}
        for row in (row for row in rows if row.sound):
            values = {name: value for name, value in row.values.items() if name != "code"}
            name = parts.row_name({"severity": "", **values})
            with batch.reporting(row):
                given[name] = type(self).clean(self.completed(row, before.get(name, {}), values))
                if self.part == "modes" and given[name] != before.get(name):
                    for column, text in mode_errors(given[name]):
                        row.refuse(column, text)
        return list((before | given if before.keys() - given.keys() else given).values())

    def completed(self, row: "Row", old: parts.Row, values: parts.Row) -> parts.Row:
        return old | values

    def of_plant(self, plant: Plant) -> QuerySet[Any]:
        return records_of(plant)

    def export(self, objects: QuerySet[Any]) -> Iterator[tuple[Any, ...]]:
        for code, rows in shown_revisions(objects).values_list("record__code", self.part):
            for row in rows:
                yield code, *(row[column.field] for column in self.columns[1:])


RECORD = replace(_column("record", Kind(), "As in the rates table.", required=True), field="code")


class FailureModes(RecordParts):
    name = "failure_modes"
    title = "Failure modes"
    about = "For records in the OREDA style: a row for each failure mode and severity."
    key = ("record", "mode", "severity")
    part, clean = "modes", parts.clean_mode

    def more_columns(self) -> list[Column]:
        classes = Choice({**parts.CLASSES, **{name: name for name in parts.CLASS_ABBREVIATIONS}})
        return [
            replace(RECORD, synonyms=("equipment", "component")),
            _column("mode", Kind(), "Its name or code.", "failure mode", required=True),
            _column("severity", Choice(parts.SEVERITIES), "", "severity class"),
            _column("unit", RateUnit(per_demand=True), "Of this row's figures.", required=True),
            _column("failures", Count(), "", "no of failures", "number of failures"),
            _column(
                "exposure", Exposure(), "The time in service, or the number of demands.", "time in service"
            ),
            _column("lower", Rate(), "5th percentile.", "p05"),
            _column("mean", Rate(), "If empty, failures over exposure."),
            _column("upper", Rate(), "95th percentile.", "p95"),
            _column("sd", Rate(), "Standard deviation.", "standard deviation"),
            _column(
                "counts_as", classes, "What the mode means for a safety function.", "class", required=True
            ),
            _column("coverage", Fraction(), "Diagnostic coverage.", "dc", "diagnostic coverage"),
        ]

    def needs(self) -> list[str]:
        return ["record", "mode"]

    def is_shown_by(self, columns: Collection[str]) -> bool:
        return super().is_shown_by(columns) and bool({"mean", "failures", "counts_as"} & set(columns))

    def completed(self, row: "Row", old: parts.Row, values: parts.Row) -> parts.Row:
        printed = {name: value for name, value in values.items() if isinstance(value, Printed)}
        units: set[Any] = {values.get("unit"), *(figure.unit for figure in printed.values())} - {None, ""}
        if len(units) > 1:
            raise ValueError(
                f"The row's figures are given in different units: {' and '.join(sorted(units))}."
            )
        if printed and not units:
            units = {row.source.answers.get("unit:rates")} - {None}
            if not units:
                raise Undecided("unit:rates", "The figures have no unit.", parts.MODE_UNITS)
        values |= {name: float(figure.number) for name, figure in printed.items()}
        values["unit"] = units.pop() if units else old.get("unit") or "1/h"
        left_out = [name for name in ("lower", "mean", "upper", "sd") if name not in values and old.get(name)]
        if left_out and values["unit"] != old["unit"]:
            raise ValueError(f"The unit changes, so {', '.join(left_out)} must be given too.")
        if "counts_as" not in values and not old:
            key, answers = f"class:{values['mode']}", row.source.answers
            # An answer for *-FC holds for every mode that ends so, unless the mode has its own.
            endings = [k for k in answers if k.startswith("class:*") and key.endswith(k.partition("*")[2])]
            if key not in answers and not endings:
                per_demand = values["unit"] == parts.PER_DEMAND
                options = {k: COUNTS_AS[k] for k in (("DU", "NONC", "not_used") if per_demand else COUNTS_AS)}
                raise Undecided(key, f"How does {values['mode']} ({values['unit']}) count?", options)
            values["counts_as"] = answers.get(key) or answers[max(endings, key=len)]
        if values.get("counts_as") in parts.CLASS_ABBREVIATIONS:
            values.setdefault("coverage", None)
        return old | values


class FieldData(RecordParts):
    name = "field_data"
    title = "Field data"
    about = "For records from your own experience: a row for each installation."
    key = ("record", "installation")
    part, clean = "samples", parts.clean_sample

    def more_columns(self) -> list[Column]:
        return [
            RECORD,
            _column("installation", Kind(), "Its name.", required=True),
            _column("failures", Count(), "Dangerous undetected failures.", "du failures", required=True),
            _column("hours", Exposure(), "Summed over the devices.", "hours in service", required=True),
        ]


TABLES = [FailureModes(), FieldData()]
