"""A plant's SIFs at a glance, from the entries that `history.sif_entries` gives."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from calculations.corrections import correction_warnings
from calculations.documents import Json
from calculations.engine import METHODS
from calculations.engine.wording import listed
from calculations.models import COMFORTABLE_MARGIN, Run, Verdict
from calculations.presentation.inputs import RecordRow, record_rows
from calculations.presentation.verdict import Summary, summarise
from reports.sections.records import record_warnings, warnings_of_records
from sildata.core.database import batches

RUNS_AT_ONCE = 25
# The worst first.
STANDINGS = {
    "misses": "Misses target",
    "no_result": "No result",
    "not_assessed": "Not assessed",
    "no_target": "No target",
    "marginal": "Marginal",
    "meets": "Meets target",
}


def with_runs(entries: list[Json]) -> Iterator[tuple[Json, Run | None]]:
    for batch in batches(entries, RUNS_AT_ONCE):
        runs = Run.objects.in_bulk([entry["run"] for entry in batch if entry["run"]])
        yield from ((entry, runs.get(entry["run"])) for entry in batch)


@dataclass(frozen=True)
class Row:
    sif: Json
    summary: Summary | None = None
    margin: float | None = None
    # On an earlier day, the run may be one that a later engine has corrected.
    corrections: Sequence[str] = ()

    @property
    def standing(self) -> str:
        if self.summary is None:
            return "no_result"
        return "marginal" if self.summary.marginal else self.summary.verdict

    @property
    def label(self) -> str:
        return STANDINGS[self.standing]


class Register:
    comfortable_margin = COMFORTABLE_MARGIN

    def __init__(self, entries: list[Json]) -> None:
        self.rows: list[Row] = []
        self._records: dict[tuple[str, int], RecordRow] = {}
        self._assumed: dict[str, set[str]] = defaultdict(set)
        self.methods: Counter[str] = Counter()
        self.own_warnings: list[tuple[str, list[str]]] = []
        for entry, run in with_runs(entries):
            if run:
                self._add(entry, run)
            else:
                self.rows.append(Row(entry))
        self.counts = Counter(row.standing for row in self.rows)
        self.meeting = self.counts[Verdict.MEETS] + self.counts["marginal"]

    def _add(self, entry: Json, run: Run) -> None:
        corrections = correction_warnings(run)
        self.rows.append(Row(entry, summarise(run.document, run.result), run.margin, corrections))
        self.methods[f"{METHODS.get(run.method, run.method)}, engine version {run.engine_version}"] += 1
        of_records = warnings_of_records(run.provenance["records"])
        if own := corrections + [warning for warning in run.result["warnings"] if warning not in of_records]:
            self.own_warnings.append((entry["name"], own))
        for row in record_rows(run):
            key = row.code, row.citation["revision"]
            self._records[key] = row
        for sentence in run.result["assumptions"]:
            self._assumed[sentence].add(entry["name"])

    def tally(self) -> list[tuple[str, int]]:
        labels = STANDINGS | {"marginal": "Meets, marginally", "meets": "Meets, with margin"}
        return [(label, self.counts[standing]) for standing, label in labels.items()]

    def worst(self) -> str:
        return next(standing for standing in STANDINGS if self.counts[standing])

    def named_deviations(self) -> list[tuple[str, str]]:
        return [
            (label, listed(row.sif["name"] for row in self.rows if row.standing == standing))
            for standing, label in STANDINGS.items()
            if self.counts[standing] and standing != Verdict.MEETS
        ]

    def method_counts(self) -> list[tuple[str, int]]:
        return self.methods.most_common()

    def deviations(self) -> list[Row]:
        order = list(STANDINGS)
        rows = (row for row in self.rows if row.standing != Verdict.MEETS)
        return sorted(rows, key=lambda row: order.index(row.standing))

    def records(self) -> list[RecordRow]:
        return [row for _, row in sorted(self._records.items())]

    def common_assumptions(self) -> list[str]:
        """Those that hold for every SIF with a result."""
        return [sentence for sentence, names in self._assumed.items() if len(names) == self.methods.total()]

    def warnings(self) -> list[str]:
        """Those about the data, said once for the whole plant, and a pointer to the rest."""
        found = record_warnings((row.code, row.citation) for row in self.records())
        if names := listed(row.sif["name"] for row in self.rows if row.corrections):
            found.insert(
                0, f"The results of {names} have been corrected since. Deviations gives both figures."
            )
        if names := listed(name for name, _ in self.own_warnings):
            found.append(f"There are further warnings on {names}. They are listed under Deviations.")
        return found
