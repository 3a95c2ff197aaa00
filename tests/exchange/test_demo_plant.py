import json

import pytest

from sildata.core.models import Change, ChangeSet
from tests import builders
from tests.exchange.sheets import DEMO, SHARED, command, counts, load, load_demo

pytestmark = pytest.mark.django_db


@pytest.mark.skipif(not (SHARED / "plant").exists(), reason="needs the reference plant")
def test_the_imported_plant_gives_the_reference_results(capsys):
    command(capsys, "import", SHARED / "plant", "--approve")
    command(capsys, "recalculate")
    results = {r["name"]: r for r in json.loads(command(capsys, "results", "--plant", "DEMO", "--json"))}
    expected = json.loads((SHARED / "plant-expected.json").read_text())
    assert len(results) == len(expected) == 12
    for sif in expected:
        for measure in ("pfd_avg", "spurious_trip_rate"):
            assert results[sif["name"]][measure] == pytest.approx(sif[measure], rel=1e-4)
    rows = (SHARED / "plant" / "sifs.csv").read_text().splitlines()
    hipps = {row.split(",")[1] for row in rows if "HIPPS" in row}
    assert len(hipps) == 2
    assert {name for name, result in results.items() if not result["meets_target"]} == hipps


def test_an_identical_import_changes_and_logs_nothing():
    load_demo()
    builders.settle()
    logged = Change.objects.count(), ChangeSet.objects.count()
    again = counts(load(*DEMO, approve=True))
    assert all(created == changed == 0 < unchanged for created, changed, unchanged in again.values())
    assert (Change.objects.count(), ChangeSet.objects.count()) == logged
    assert builders.stale_names() == set()
