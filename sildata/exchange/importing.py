"""An import from end to end. A preview is the same work, rolled back."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import islice

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction

from calculations.staleness import affected_sifs
from sildata.core.database import write_transaction
from sildata.core.editing import editing
from sildata.core.models import User, Via
from sildata.exchange import limits, stamp
from sildata.exchange.batch import Batch
from sildata.exchange.choices import SKIP, Choices, Undecided, choices_for
from sildata.exchange.headers import is_header
from sildata.exchange.layout import Layout, lay_out
from sildata.exchange.outcome import Outcome, Question, SheetReport
from sildata.exchange.reading.files import File, sheets_of
from sildata.exchange.reading.sheets import Sheet, Unreadable
from sildata.exchange.rows import Row, RowReader
from sildata.exchange.tables import all_tables

# Rows read so far, and in all.
Progress = Callable[[int, int], None]


@dataclass
class Import:
    files: Sequence[File]
    user: User | None = None
    choices: Choices = field(default_factory=dict)
    approve: bool = False
    reason: str = ""
    progress: Progress = lambda done, total: None

    def run(self, *, dry_run: bool = False, expected_digest: str | None = None) -> Outcome:
        """All or nothing. With `expected_digest`, nothing unless it does just what that preview showed."""
        self.outcome, self._done, self._total = Outcome(), 0, 0
        outcome = self.outcome
        with ExitStack() as opened:
            sheets = [sheet for file in self.files for sheet in self._sheets(file, opened)]
            self._total = sum(sheet.size for sheet in sheets)
            if self._total > limits.ROWS + len(sheets):
                outcome.refuse("", None, "", f"There are more rows than the limit of {limits.ROWS:,}.")
                return outcome
            layouts = list(filter(None, map(self._layout, sheets)))
            if outcome.sound and not layouts:
                outcome.refuse(
                    "", None, "", "There is nothing to import: no table was found, or it is empty."
                )
            with write_transaction():
                try:
                    self._load(layouts)
                except (PermissionDenied, ValidationError) as error:
                    outcome.refuse("", None, "", " ".join(getattr(error, "messages", [str(error)])))
                outcome.applied = outcome.sound and not dry_run and expected_digest in (None, outcome.digest)
                transaction.set_rollback(not outcome.applied)
        return outcome

    def _sheets(self, file: File, opened: ExitStack) -> list[Sheet]:
        answers = choices_for(file.label, self.choices)
        try:
            return sheets_of(file, answers.get("encoding", ""), is_header, opened)
        except (Unreadable, Undecided) as trouble:
            self._report(file.label, trouble)
            return []

    def _layout(self, sheet: Sheet) -> Layout | None:
        answers, report = choices_for(sheet.label, self.choices), SheetReport(sheet.label, notes=sheet.notes)
        try:
            if not list(islice(sheet.lines(), 1)) or stamp.is_for_reading_only(sheet):
                return None
            self.outcome.sheets.append(report)
            if answers.get("table") == SKIP:
                report.table = SKIP
                return None
            return lay_out(sheet, answers, report)
        except (Unreadable, Undecided) as trouble:
            self._report(sheet.label, trouble)
            return None

    def _report(self, sheet: str, trouble: Unreadable | Undecided) -> None:
        if isinstance(trouble, Undecided):
            self.outcome.ask(Question(sheet, trouble.key, trouble.text, trouble.options))
        else:
            self.outcome.refuse(sheet, trouble.row, "", str(trouble))

    def _load(self, layouts: list[Layout]) -> None:
        reason = self.reason or f"Import of {', '.join(file.label for file in self.files)}"[:500]
        with editing(self.user, Via.IMPORT, reason) as editor:
            batch = Batch(editor, self.outcome, approve=self.approve)
            # While a whole sheet is unread, the others' names for its rows would all look unknown.
            batch.find.lenient = not self.outcome.sound
            for table in all_tables().values():
                if its_layouts := [layout for layout in layouts if layout.table is table]:
                    batch.begin(table.name, table.title)
                    table.load((row for layout in its_layouts for row in self._rows(layout, batch)), batch)
            editor.flush()
            self.outcome.notes += batch.find.creations()
            self.outcome.stale_sifs = len(affected_sifs(editor.touched))
            self.outcome.digest = batch.digest()

    def _rows(self, layout: Layout, batch: Batch) -> Iterator[Row]:
        try:
            self._choose_plant(layout, batch)
            for row in RowReader(layout, self.outcome):
                self._done += 1
                if self._done % 1000 == 0:
                    self.progress(self._done, self._total)
                yield row
        except (Unreadable, Undecided) as trouble:
            self._report(layout.sheet.label, trouble)
            batch.find.lenient = True

    def _choose_plant(self, layout: Layout, batch: Batch) -> None:
        if "plant" not in layout.table.key or any(place.column.name == "plant" for place in layout.places):
            return
        if not layout.answers.get("plant"):
            plants = {
                code: f"{code} {plant.name}".strip() for code, plant in batch.find.editable_plants().items()
            }
            raise Undecided("plant", "The sheet has no plant column. Which plant are its rows for?", plants)
        layout.defaults["plant"] = layout.answers["plant"]
