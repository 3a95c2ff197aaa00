"""Makes one revision of a record from its row in the rates table and its failure modes or field data."""

from typing import TYPE_CHECKING, Any

from sildata.core.display import MISSING
from sildata.exchange.batch import Batch
from sildata.exchange.choices import Undecided
from sildata.exchange.tables import record_parts
from sildata.exchange.tables.base import change_lines, differs
from sildata.exchange.tables.rate_units import in_one_unit
from sildata.library.derivation.figures import rate_text
from sildata.library.models import Record, Revision, Source
from sildata.library.rows import row_name, row_text
from sildata.library.services import save_record

if TYPE_CHECKING:
    from sildata.exchange.rows import Row

Status = Revision.Status
RATES = [(name, f"λ{name[-2:].upper()}") for name in Revision.RATES]


class RecordImport:
    def __init__(self, row: "Row", record: Record | None, batch: Batch) -> None:
        self.row, self.record, self.batch, self.code = row, record or Record(), batch, row.values["code"]
        self.parts = {
            table: rows
            for table in record_parts.TABLES
            if table.name in batch.held and (rows := batch.held[table.name][0].pop(self.code, None))
        }

    def write_parts_alone(self) -> None:
        values = {}
        if not self.record.pk:
            if not (code := self.row.source.answers.get("source")):
                sources = {s.code: f"{s.code}: {s.title}" for s in self.batch.find.known(Source).values()}
                self._values({}, None)  # so that its other questions are asked in the same round
                raise Undecided(
                    "source", f"Which source are the new records from, such as {self.code}?", sources
                )
            values["source"] = self.batch.find.find(Source, code)
        self.write(values)

    def write(self, given: dict[str, Any]) -> None:
        record, batch = self.record, self.batch
        wanted = given.get("status", Status.APPROVED)
        approving = batch.approve and wanted == Status.APPROVED
        given = {name: value for name, value in given.items() if name not in ("code", "status")}
        # Reading back an export of the rates in force must leave a later draft alone.
        base: Revision | None
        base, values = record.approved, self._values(given, record.approved)
        if (
            values is not None
            and not _holds(base, values)
            and record.working != base
            and not (approving and base)
        ):
            base, values = record.working, self._values(given, record.working)
        if values is None:
            self.row.sound = False
            return None
        if base and _holds(base, values) and not (approving and base.open):
            if base.status == Status.WITHDRAWN:
                self.row.note(f"{self.code} stays withdrawn: its row holds the figures that were withdrawn.")
            batch.tally.unchanged += 1
            return self._count_parts(base, base)
        before = base.content() if base else {}
        # The preview compares with what was in force, not with a draft that nobody approved.
        compared = record.last_in_force or base
        if equipment := values.get("equipment"):
            values["equipment"] = equipment.name
        submitted = bool(batch.editor.user) and wanted in (Status.APPROVED, Status.IN_REVIEW)
        revision = save_record(
            batch.editor, record, {"code": self.code, **values}, approved=approving, submitted=submitted
        )
        after = revision.content()
        exact = str(revision), revision.status, [str(value) for value in after.values()], base and base.pk
        if compared:
            self.row.note_emptied(before, values)
            lines = change_lines(
                Revision, {n: v for n, v in compared.content().items() if v != after[n]}, after
            )
            batch.changed(self.code, exact, [*lines, ("Revision", _state(compared), _state(revision))])
        else:
            batch.created(self.code, exact)
            figures = revision.figures
            rates = [
                (label, rate_text(figures.rates[n], "FIT") if n in figures.rates else MISSING)
                for n, label in RATES
            ]
            batch.tally.show([("Record", self.code), ("Source", str(revision.source)), *rates])
        batch.outcome.unapproved += revision.open
        return self._count_parts(base, revision)

    def _values(self, given: dict[str, Any], base: Revision | None) -> dict[str, Any] | None:
        """To be laid over `base`. None if one of the record's other rows is refused."""
        values = in_one_unit(given, base, self.row.source.answers.get("unit:rates", ""))
        for table, rows in self.parts.items():
            values[table.part] = table.merged(rows, getattr(base, table.part, []), self.batch)
            if not all(row.sound for row in rows):
                return None
        if base is None:
            return values | {"source": values.get("source")}
        return {n: value if differs(base, n, value) else getattr(base, n) for n, value in values.items()}

    def _count_parts(self, old: Revision | None, new: Revision) -> None:
        for table, rows in self.parts.items():
            tally = self.batch.held[table.name][1]
            before, after = (
                {row_name(p): row_text(p) for p in getattr(r, table.part, [])} for r in (old, new)
            )
            given = [row_name({"severity": "", **row.values}) for row in rows]
            for name in given:
                if name not in before:
                    tally.create(f"{self.code}: {name}")
                elif before[name] != after[name]:
                    tally.change(f"{self.code}: {name}", [("Row", before[name], after[name])])
                else:
                    tally.unchanged += 1
            if set(given) - before.keys() and (kept := [name for name in before if name not in given]):
                rows[0].note(
                    f"{self.code} gets a new row and keeps {', '.join(kept)}: an import removes none."
                )


def _holds(base: Revision | None, values: dict[str, Any]) -> bool:
    return base is not None and all(getattr(base, name) == value for name, value in values.items())


def _state(revision: Revision) -> str:
    return f"{revision.number}, {revision.get_status_display().lower()}"
