"""The full sets of reference cases, where they lie beside the checkout."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from calculations.engine import calculate
from tests.calculations.engine.documents import close

SHARED = Path(__file__).resolve().parents[4] / "shared"

pytestmark = pytest.mark.skipif(
    not (SHARED / "cases").is_dir(), reason="No reference cases beside the checkout"
)


@pytest.mark.parametrize("name", sorted(path.stem for path in (SHARED / "cases").glob("*.json")))
def test_every_reference_case_is_within_its_tolerance(name):
    cases = json.loads((SHARED / "cases" / f"{name}.json").read_text())
    assert cases
    for case in cases:
        result = calculate(case["sif"], case["method"]).as_dict()
        for key, expected in case["expected"].items():
            assert result[key] == close(expected, case["tolerance"]), (case["sif"]["name"], key)


def test_the_demo_plant_matches_and_only_the_two_hipps_miss(tmp_path):
    documents = tmp_path / "sifs.json"
    subprocess.run(
        [sys.executable, SHARED / "tools/make_plant.py", tmp_path, "--documents", documents], check=True
    )
    results = [calculate(document) for document in json.loads(documents.read_text())]
    for result, expected in zip(
        results, json.loads((SHARED / "plant-expected.json").read_text()), strict=True
    ):
        assert result.pfd_avg == close(expected["pfd_avg"], 1e-4)
        assert result.spurious_trip_rate == close(expected["spurious_trip_rate"], 1e-4)
        assert result.meets_target is (result.name not in ("SIF-00006", "SIF-00012"))
