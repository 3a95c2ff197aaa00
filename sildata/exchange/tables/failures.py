from typing import TYPE_CHECKING, Any

from sildata.exchange.batch import Batch
from sildata.exchange.tables.events import Events
from sildata.operations.models import Failure
from sildata.operations.services.failed_tests import JUDGED, taken_over

if TYPE_CHECKING:
    from sildata.exchange.rows import Row


class Failures(Events):
    name = "failures"
    title = "Failures"
    about = "Failures of tags. Leave the class empty until someone has judged it."
    model = Failure
    key = ("plant", "reference")
    also_called = ("failure log",)
    renamed = {"failure_class": "class"}
    synonyms = {
        "reference": ("ref", "ref no"),
        "date": ("failure date",),
        "detection": ("detection method",),
        "class": ("failure class", "classification"),
        "restored": ("repaired", "restored date"),
    }

    def write(self, row: "Row", instance: Any, batch: Batch) -> None:
        # The log may be older than the judgement, and losing a DU would lower the updated rate.
        if instance and instance.failure_class and row.values.get("failure_class") == "":
            del row.values["failure_class"]
            row.note("Failures that are classified already keep their class where the cell is empty.")
        if instance:
            _keep_what_the_row_does_not_know(row, instance)
        super().write(row, instance, batch)


def _keep_what_the_row_does_not_know(row: "Row", failure: Failure) -> None:
    """Or the same file, imported again, would undo what followed from it."""
    values = row.values
    if values.get("time") == "" and values.get("date") == failure.date:
        del values["time"]
    if emptied := [
        n for n in JUDGED if values.get(n, True) in (None, "") and getattr(failure, n) not in (None, "")
    ]:
        for name in taken_over(failure, emptied):
            del values[name]
            row.note(
                "What a failure took over from the record of its failed test stays where the cell is empty."
            )
    revived = failure.void and failure.raised_by_test and values.get("void") is False
    if revived and not failure.tag.tests.filter(date=failure.date, result="fail", void=False).exists():
        del values["void"]
        row.note("A failure that was taken back together with its failed test stays so.")


TABLES = [Failures()]
