"""Finds history that has changed since it was stored. It reads a little at a time, and locks nothing."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.db import connection, models
from django.db.models.functions import Cast

from calculations.data_warnings import data_warnings, target_warnings
from calculations.engine import ENGINE_VERSION
from calculations.engine.corrections import can_reproduce
from calculations.models import Run
from calculations.snapshots import Snapshot
from reports.models import ReportFile
from reports.verification import disagreements
from sildata.core.commands import progress
from sildata.library.models import Attachment
from sildata.plant.models import Sif

RUNS_AT_ONCE = 100


@dataclass(frozen=True)
class Damage:
    kind: str
    id: int
    name: str
    problems: list[str]

    def __str__(self) -> str:
        return f"{self.name} ({self.kind} {self.id}): {'; '.join(self.problems)}."


class Check:
    def __init__(self, recalculate: bool) -> None:
        self.recalculate = recalculate
        self.counts = dict.fromkeys(
            ("runs", "reports", "attachments", "recalculated", "by_another_engine"), 0
        )

    def damaged(self) -> Iterator[Damage]:
        yield from _broken_links()
        texts = {f"{name}_text": Cast(name, models.TextField()) for name in Run.FROZEN}
        for run in self._each("runs", Run.objects.defer(*Run.FROZEN).annotate(**texts), RUNS_AT_ONCE):
            if problems := self._run_problems(run):
                yield Damage("run", run.pk, f"{run.sif.plant} {run}", problems)
        yield from _missing_runs()
        for file in self._each("reports", ReportFile.objects.all(), 1):
            if problems := _file_problems(file):
                name = f"{file.report}, {'as issued' if file.issued else 'the draft'}"
                yield Damage("report", file.report_id, name, problems)
        for attachment in self._each("attachments", Attachment.objects.all(), 1):
            if problems := _file_problems(attachment):
                yield Damage("attachment", attachment.pk, str(attachment), problems)

    def _each(self, what: str, rows: models.QuerySet, at_once: int) -> Iterator[Any]:
        for row in progress(_paged(rows, at_once), f"Checking {what}", rows.count()):
            self.counts[what] += 1
            yield row

    def _run_problems(self, run: Any) -> list[str]:
        try:
            document, provenance, result = (_as_stored(getattr(run, f"{name}_text")) for name in Run.FROZEN)
            snapshot = Snapshot(document, provenance, run.method)
            if snapshot.hash(run.engine_version) != run.input_hash:
                return ["its input does not match its hash"]
            copies = {name: result[name] for name in (*Run.COPIED, "method", "engine_version")}
            problems = [
                f"{name} is {getattr(run, name)!r} in lists, but {value!r} in its result"
                for name, value in {**copies, "achieved_sil": result["sil"]["achieved"]}.items()
                if getattr(run, name) != value
            ]
            if self.recalculate and not can_reproduce(run.engine_version):
                self.counts["by_another_engine"] += 1
            elif self.recalculate:
                self.counts["recalculated"] += 1
                problems += _recalculation_problems(snapshot, result)
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            return [f"it is not in the form that sildata stores ({error!r})"]
        return problems


def _paged(rows: models.QuerySet, at_once: int) -> Iterator[Any]:
    page = list(rows.order_by("pk")[:at_once])
    while page:
        yield from page
        page = list(rows.order_by("pk").filter(pk__gt=page[-1].pk)[:at_once])


def _as_stored(text: str) -> Any:
    # PostgreSQL spells out a float from 1E+16 up, and it would come back as an integer.
    return json.loads(text, parse_int=lambda digits: (int if len(digits.lstrip("-")) < 17 else float)(digits))


def _recalculation_problems(snapshot: Snapshot, result: dict[str, Any]) -> list[str]:
    found = [each.replace(" in the report,", ",") for each in disagreements(snapshot.document, result)]
    # An earlier release had other warnings.
    current = result["engine_version"] == ENGINE_VERSION
    warnings = [*target_warnings(snapshot), *data_warnings(snapshot)] if current else []
    found += [f"a warning is missing: {warning}" for warning in warnings if warning not in result["warnings"]]
    return found if len(found) <= 5 else [*found[:4], f"and {len(found) - 4} more differences"]


def _broken_links() -> Iterator[Damage]:
    """SQLite's own tools delete a row that others refer to. A backup made after that cannot be restored."""
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            found = cursor.execute("PRAGMA foreign_key_check").fetchall()
        for table, pk, target, _ in found:
            yield Damage("row", pk, table, [f"it refers to a row of {target} that is gone"])


def _missing_runs() -> Iterator[Damage]:
    numbered = Run.objects.order_by("sif_id").values_list("sif")
    counted = numbered.annotate(count=models.Count("pk"), last=models.Max("number"))
    for sif_id, count, last in counted.filter(count__lt=models.F("last")):
        sif = Sif.objects.get(pk=sif_id)
        yield Damage("sif", sif_id, f"{sif.plant} {sif}", [f"it has only {count} of its {last} runs"])


def _file_problems(file: ReportFile | Attachment) -> list[str]:
    # An edit by hand on SQLite can leave text where bytes were.
    content: Any = file.content.encode() if isinstance(file.content, str) else file.content
    if hashlib.sha256(content).hexdigest() != file.sha256:
        return ["its content does not match its SHA-256"]
    if len(content) != file.size:
        return [f"it has {len(content)} bytes, but is listed with {file.size}"]
    return []
