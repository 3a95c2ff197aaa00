"""An import from end to end. A preview is the same work, rolled back."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction

from calculations.staleness import affected_sifs
from sildata.core.database import write_transaction
from sildata.core.editing import editing
from sildata.core.models import User, Via
from sildata.exchange import limits, stamp
from sildata.exchange.batch import Batch
from sildata.exchange.choice_checks import check_choices
from sildata.exchange.choices import ALL_SHEETS, SKIP, Choices, Undecided, choices_for
from sildata.exchange.headers import is_header
from sildata.exchange.laying_out import lay_out, top_of
from sildata.exchange.layout import Layout
from sildata.exchange.mappings import in_words, mapping_for, remembered
from sildata.exchange.models import SavedMapping
from sildata.exchange.outcome import Outcome, Question, SheetReport
from sildata.exchange.reading.files import File, sheets_of, unpacked
from sildata.exchange.reading.sheets import Sheet, Unreadable
from sildata.exchange.recognition import is_prose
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
    # Each is used for the sheets that have just its headers.
    mappings: Sequence[SavedMapping] = ()

    def run(self, *, dry_run: bool = False, expected_digest: str | None = None) -> Outcome:
        """All or nothing. With `expected_digest`, nothing unless it does just what that preview showed."""
        check_choices(self.choices)
        self.outcome, self._done, self._total = Outcome(), 0, 0
        outcome, self._from_export = self.outcome, False
        with ExitStack() as opened:
            sheets = [sheet for file in self.files for sheet in self._sheets(file, opened)]
            self._total = sum(sheet.size for sheet in sheets)
            if self._total > limits.ROWS + len(sheets):
                outcome.refuse("", None, "", f"There are more rows than the limit of {limits.ROWS:,}.")
                return outcome
            layouts = list(filter(None, map(self._layout, sheets)))
            labels = {ALL_SHEETS, *(file.label for file in self.files), *(sheet.label for sheet in sheets)}
            for label in self.choices.keys() - labels:
                # An upload's choices may have come from an earlier version of its file.
                if outcome.sound and not self.user:
                    outcome.refuse(
                        label, None, "", "A choice names this sheet, but the import has no such sheet."
                    )
            if outcome.sound and not any(layout.has_rows for layout in layouts):
                outcome.refuse(
                    "", None, "", "There is nothing to import: no table was found, or it has no rows."
                )
            # Layouts that could be read are loaded even now, so that all errors show at once.
            with write_transaction():
                try:
                    self._load(layouts)
                except (PermissionDenied, ValidationError) as error:
                    message = " ".join(getattr(error, "messages", [str(error)]))
                    if not any(problem.message == message for problem in outcome.problems):
                        outcome.refuse("", None, "", message)
                outcome.applied = outcome.sound and not dry_run and expected_digest in (None, outcome.digest)
                transaction.set_rollback(not outcome.applied)
        return outcome

    def _sheets(self, file: File, opened: ExitStack) -> list[Sheet]:
        label, sheets = file.label, []
        try:
            for inner in unpacked(file, opened):
                label = inner.label
                sheets += sheets_of(
                    inner, choices_for(label, self.choices).get("encoding", ""), is_header, opened
                )
        except (Unreadable, Undecided) as trouble:
            self._report(label, trouble)
        return sheets

    def _layout(self, sheet: Sheet) -> Layout | None:
        try:
            top = top_of(sheet)
            self._from_export |= stamp.marks_an_export(top)
            if not top or stamp.is_for_reading_only(top[0][1]):
                return None
            answers = choices_for(sheet.label, self.choices)
            if saved := mapping_for(top, self.mappings):
                sheet.notes.append(f"Read with your saved mapping “{saved.name}”: {in_words(saved.answers)}.")
                answers = remembered(saved) | answers
            if "table" not in answers and is_prose(sheet, top):
                sheet.notes.append("Left out: it does not look like a table.")
                answers["table"] = SKIP
            report = SheetReport(sheet.label, answers.get("table", ""), answers=answers, notes=sheet.notes)
            report.encoding = sheet.encoding
            self.outcome.sheets.append(report)
            return None if report.table == SKIP else lay_out(sheet, top, answers, report)
        except (Unreadable, Undecided) as trouble:
            self._report(sheet.label, trouble)
            return None

    def _report(self, sheet: str, trouble: Unreadable | Undecided) -> None:
        if isinstance(trouble, Undecided):
            self.outcome.ask(Question(sheet, trouble.key, trouble.text, [*trouble.options.items()]))
        else:
            self.outcome.refuse(sheet, trouble.row, "", str(trouble))

    def _load(self, layouts: list[Layout]) -> None:
        reason = self.reason or f"Import of {', '.join(file.label for file in self.files)}"[:500]
        with editing(self.user, Via.IMPORT, reason) as editor:
            batch = Batch(editor, self.outcome, approve=self.approve)
            batch.from_export = self._from_export
            # While a whole sheet is unread, the others' names for its rows would all look unknown.
            batch.find.lenient = not self.outcome.sound
            # Read another way, such as for another plant, the same values are another change.
            batch.witness([sorted(layout.answers.items()) for layout in layouts])
            for table in all_tables().values():
                if its_layouts := [layout for layout in layouts if layout.table is table and layout.has_rows]:
                    batch.begin(table.name, table.title)
                    table.load((row for layout in its_layouts for row in self._rows(layout, batch)), batch)
                table.finish(batch)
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
