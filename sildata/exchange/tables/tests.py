from copy import copy
from typing import TYPE_CHECKING, Any

from sildata.exchange.batch import Batch
from sildata.exchange.choices import Undecided
from sildata.exchange.tables.timed_events import TimedEvents
from sildata.operations.models import Test
from sildata.operations.services.corrected_tests import failures_left_by

if TYPE_CHECKING:
    from sildata.exchange.rows import Row


class Tests(TimedEvents):
    name = "tests"
    title = "Tests"
    about = "Proof tests and partial tests that were carried out, and shutdowns that count as a test."
    model = Test
    key = ("plant", "tag", "date", "kind")
    telling = ("result",)
    also_called = ("proof tests", "test log")
    synonyms = {"date": ("test date", "tested"), "kind": ("type", "test type"), "result": ("test result",)}
    spellings = {
        "kind": {"proof": ("full", "full test"), "partial": ("pst", "pvst", "partial stroke")},
        "result": {"pass": ("ok",), "fail": ("not ok", "nok")},
    }

    def write(self, row: "Row", instance: Any, batch: Batch) -> None:
        if not (instance and instance.has_failed):
            return super().write(row, instance, batch)
        instance.tag = row.values["tag"]
        before, after = copy(instance), copy(instance)
        for name in row.values.keys() & {"result", "void"}:
            setattr(after, name, row.values[name])
        follows = None if after.has_failed else _failure_follows(row, before, after)
        super().write(row, instance, batch)
        # Its failure may be in this import too, so that waits for the last table of events.
        batch.held.setdefault("corrected tests", []).append((before, instance, follows))
        return None


def _failure_follows(row: "Row", before: Test, after: Test) -> bool | None:
    """An old list must not take away, unasked, a failure that someone has classified or recorded."""
    judged = [
        each for each in failures_left_by(before, after) if each.failure_class or not each.raised_by_test
    ]
    if not judged:
        return None
    if "failures" not in row.source.answers:
        raise Undecided(
            "failures",
            f"The test of {before} is stored as failed, with the failure {judged[0]}, and this row takes "
            "that back. If it is a retest, give it its own time. If not, what becomes of such a failure?",
            {"keep": "It stays, and still counts", "void": "It is marked as entered by mistake"},
        )
    return row.source.answers["failures"] == "void"


TABLES = [Tests()]
