import json
from pathlib import Path

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from calculations.documents import elements
from calculations.models import SifState
from calculations.snapshots import take_snapshots
from sildata.library.services import withdraw
from tests.builders import group, make_record, make_sif, make_tag, settle, state_of
from tests.library.helpers import FIXTURES, enter, mode, step

pytestmark = pytest.mark.django_db
EXPECTED = Path(__file__).parents[3] / "shared" / "plant-expected.json"
PARTIAL_TEST = {"partial_interval_h": 730.0, "partial_coverage": 0.6}


def run_of(record, **tag):
    make_tag("XV", record=record, **tag)
    sif = make_sif("S", group("Valve", "1oo1", "XV"))
    settle()
    return state_of(sif).run


@pytest.mark.parametrize(("own", "used"), [(None, 0.7), (0.9, 0.9), (0.0, 0.0)])
def test_a_tag_without_a_coverage_takes_its_records(own, used):
    run = run_of(make_record(test_coverage=0.7), test_coverage=own)
    # λ/2 · (C·T + (1 − C)·L), of which the exact figure falls short by λL/3 at most.
    assert run.pfd_avg == pytest.approx(1e-6 / 2 * (used * 8760 + (1 - used) * 87600), rel=0.03)
    assert run.provenance["tags"]["XV"].get("coverage_from_record", False) == (own is None)


@pytest.mark.parametrize(
    ("included", "mean_age_h"), [(True, 8760 / 2), (False, (0.6 * 730 + 0.4 * 8760) / 2)]
)
def test_a_partial_test_is_credited_once(included, mean_age_h):
    run = run_of(make_record(includes_partial_test=included), **PARTIAL_TEST)
    assert run.pfd_avg == pytest.approx(1e-6 * mean_age_h, rel=0.005)


def test_a_partial_test_better_than_the_records_proof_test_leaves_the_sif_incomplete():
    assert run_of(make_record(test_coverage=0.5), test_coverage=None, **PARTIAL_TEST) is None
    assert "claims more than the 50%" in SifState.objects.get(status="incomplete").problems[0]


def test_derived_rates_their_spread_and_the_figures_per_demand_reach_the_run():
    modes = [mode("Stuck", 2, coverage=0.5, sd=1), mode("Jams", 1e-3, unit="per demand")]
    run = run_of(enter(modes=modes, p_tif=1e-4).record)
    element, citation = elements(run.document)["XV"], run.provenance["records"]["R"]
    assert run.pfd_avg == pytest.approx(1e-6 * 8760 / 2 + 1e-3, rel=0.005)
    assert (element["p_tif"], element["uncertainty"]) == (1e-4, pytest.approx({"gamma_shape": 4}))
    assert (citation["lambda_du"], citation["unit"], citation["lambda_su"]) == (1, "per 1e6 h", None)
    assert "2 × 50% [Stuck]" in citation["derivation"][0]


def test_withdrawing_a_record_leaves_its_sifs_incomplete_and_their_runs_as_they_were():
    run = run_of(record := make_record())
    step(withdraw, record.approved)
    settle()
    state = state_of(run.sif)
    assert (state.status, state.shown_run) == ("incomplete", None)
    assert state.problems == ["Record REC of tag XV has no approved revision."]
    assert state.run.provenance["records"]["REC"]["lambda_du"] == 1000


def test_the_number_of_queries_does_not_grow_with_the_sifs():
    for n in range(6):
        make_tag(f"T{n}", record=make_record(f"R{n}", equipment=f"type {n}"))
    ids = [make_sif(f"S{n}", group("G", "1oo1", f"T{n}")).pk for n in range(6)]
    with CaptureQueriesContext(connection) as one:
        take_snapshots(ids[:1])
    with CaptureQueriesContext(connection) as six:
        take_snapshots(ids)
    assert len(six) == len(one)


@pytest.mark.skipif(not EXPECTED.exists(), reason="The reference results are not here.")
def test_the_demo_plant_gives_its_reference_results():
    call_command("import", FIXTURES / "library", FIXTURES / "demo-plant", "--approve")
    settle()
    for expected in json.loads(EXPECTED.read_text()):
        run = SifState.objects.get(sif__name=expected.pop("name")).current_run
        assert {name: getattr(run, name) for name in expected} == pytest.approx(expected, rel=1e-6, abs=0)
