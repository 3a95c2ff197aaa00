"""From a snapshot to its result, the same for stored runs and for trials."""

from calculations.documents import Json
from calculations.engine import DocumentError, calculate
from calculations.problems import explain
from calculations.snapshots import Snapshot

SAMPLES = 1024


def full_result(snapshot: Snapshot) -> Json:
    return _result(snapshot, detail=True, samples=SAMPLES)


def quick_result(snapshot: Snapshot) -> Json:
    """The figures and verdict of `full_result`. Only Route 2H's verdict needs the samples."""
    samples = SAMPLES if snapshot.document["architecture_route"] == "2h" else 0
    return _result(snapshot, detail=False, samples=samples)


def _result(snapshot: Snapshot, *, detail: bool, samples: int) -> Json:
    try:
        return calculate(snapshot.document, snapshot.method, detail=detail, samples=samples).as_dict()
    except DocumentError as error:
        raise DocumentError("", explain(error, snapshot.document)) from error
