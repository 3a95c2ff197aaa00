"""What an import did, or would do. Plain values, so that it can be stored and sent as JSON."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import Any

# Enough to work through; the rest are only counted.
MAX_PROBLEMS = 1000
MAX_EXAMPLES = 100
SAMPLE_ROWS = 5


@dataclass(frozen=True)
class Problem:
    sheet: str
    row: int | None
    column: str
    message: str

    def __str__(self) -> str:
        place = [self.sheet, self.row and f"row {self.row}", self.column and f"column {self.column}"]
        return ": ".join(filter(None, [", ".join(map(str, filter(None, place))), self.message]))


@dataclass
class Question:
    sheet: str
    key: str
    text: str
    # (answer, meaning), the likeliest first.
    options: list[tuple[str, str]]


@dataclass
class Tally:
    table: str
    title: str
    created: int = 0
    changed: int = 0
    unchanged: int = 0
    skipped: dict[str, int] = field(default_factory=dict)
    new: list[str] = field(default_factory=list)
    # The first new rows as they were understood, under a row of labels.
    sample: list[list[str]] = field(default_factory=list)
    # {"label": …, "lines": [[field, before, after]]}
    changes: list[dict[str, Any]] = field(default_factory=list)

    def create(self, label: object) -> None:
        self.created += 1
        if len(self.new) < MAX_EXAMPLES:
            self.new.append(str(label))

    def show(self, cells: Iterable[tuple[str, str]]) -> None:
        if len(self.sample) <= SAMPLE_ROWS:
            labels, values = map(list, zip(*cells, strict=True))
            self.sample = self.sample or [labels]
            self.sample += [values] * (labels == self.sample[0])

    def change(self, label: object, lines: Iterable[tuple[str, str, str]]) -> None:
        self.changed += 1
        if len(self.changes) < MAX_EXAMPLES:
            self.changes.append({"label": str(label), "lines": [list(line) for line in lines]})

    def skip(self, reason: str) -> None:
        self.skipped[reason] = self.skipped.get(reason, 0) + 1


@dataclass
class SheetReport:
    name: str
    table: str = ""
    header_row: int | None = None
    # Of a text file.
    encoding: str = ""
    # The choices that it was read with, those of a saved mapping included.
    answers: dict[str, str] = field(default_factory=dict)
    # {"header", "letter", "column", "unit", "examples"}; "column" is empty where it is ignored.
    columns: list[dict[str, Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        if text not in self.notes and len(self.notes) < MAX_EXAMPLES:
            self.notes.append(text)


@dataclass
class Outcome:
    sheets: list[SheetReport] = field(default_factory=list)
    tables: list[Tally] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    problem_count: int = 0
    questions: list[Question] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    stale_sifs: int = 0
    # Revisions of rates that this import leaves waiting for approval.
    unapproved: int = 0
    # Of every change with its value before and after: equal digests mean the same import.
    digest: str = ""
    applied: bool = False

    @property
    def sound(self) -> bool:
        return not (self.problem_count or self.questions)

    def refuse(self, sheet: str, row: int | None, column: str, message: str) -> None:
        self.problem_count += 1
        if len(self.problems) < MAX_PROBLEMS:
            self.problems.append(Problem(sheet, row, column, message))

    def ask(self, question: Question) -> None:
        if not any((asked.sheet, asked.key) == (question.sheet, question.key) for asked in self.questions):
            self.questions.append(question)

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)
