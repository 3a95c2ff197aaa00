"""Code that runs in a process of the site under test, on its database."""

from itertools import pairwise

import pytest

from calculations.engine import calculate
from calculations.models import SifState
from calculations.snapshots import take_snapshots
from sildata.plant.models import Tag
from tests import builders

# Few enough to travel in one message.
SIFS = 20


def build():
    for n in range(SIFS):
        builders.make_sif(
            f"SIF-{n}",
            builders.group("Sensors", "2oo3", f"PT-{n}A, PT-{n}B, PT-{n}C", beta=0.05),
            builders.group("Logic and valve", "series", f"PLC, XV-{n}"),
        )
    builders.settle()


def audit(saved_intervals_h):
    stored = dict(Tag.objects.filter(name__in=saved_intervals_h).values_list("name", "test_interval_h"))
    assert stored == saved_intervals_h, "An edit was lost"
    states = list(SifState.objects.all())
    assert len(states) == SIFS
    snapshots = take_snapshots([state.pk for state in states])
    for state in states:
        snapshot, runs = snapshots[state.pk], list(state.sif.runs.order_by("number"))
        assert state.status == "current", f"{state}: {state.problems}"
        assert state.run == runs[-1]
        assert state.run.document == snapshot.document, f"{state} rests on an old input"
        fresh = calculate(snapshot.document, snapshot.method).as_dict()
        for figure in ("pfd_avg", "pfh", "spurious_trip_rate"):
            assert state.run.result[figure] == pytest.approx(fresh[figure], rel=1e-12, abs=0)
        assert [run.number for run in runs] == list(range(1, len(runs) + 1))
        assert all(one.input_hash != other.input_hash for one, other in pairwise(runs)), "A run was doubled"
