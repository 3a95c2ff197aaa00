"""From a snapshot to its result, the same for stored runs and for trials."""

from calculations.documents import Json
from calculations.engine import calculate
from calculations.snapshots import Snapshot

SAMPLES = 1024


def full_result(snapshot: Snapshot) -> Json:
    return calculate(snapshot.document, snapshot.method, detail=True, samples=SAMPLES).as_dict()


def quick_result(snapshot: Snapshot) -> Json:
    """The figures and verdict of `full_result`. Only Route 2H's verdict needs the samples."""
    samples = SAMPLES if snapshot.document["architecture_route"] == "2h" else 0
    return calculate(snapshot.document, snapshot.method, samples=samples).as_dict()
