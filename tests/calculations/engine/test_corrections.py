"""Engine 1.5's results can be reproduced. `cases/engine-1.5.json` holds what release 0.1.0 itself gave."""

import json
from pathlib import Path

import pytest

from calculations.engine import ENGINE_VERSION, DocumentError, MethodNotApplicable, calculate
from calculations.engine.corrections import UnknownEngine, calculate_as, can_reproduce, corrections_since
from tests.calculations.engine.documents import YEAR, close, element, group, sif, single, voted

CASES = json.loads((Path(__file__).parent / "cases/engine-1.5.json").read_text())
UNLIKE = sif(group("2oo3", element("A"), element("B"), element("C", 1e-8), beta=0.1, name="Sensors"))


def agrees(result, stored):
    return all(result[k] == (close(v, 1e-10) if isinstance(v, float) else v) for k, v in stored.items())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["method"])
def test_the_old_result_is_reproduced_and_a_correction_is_named_where_it_moved(case):
    document, method, samples = case["document"], case["method"], case["samples"]
    assert agrees(calculate_as("1.5", document, method, samples=samples), case["result"])
    moved = not agrees(calculate(document, method, samples=samples).as_dict(), case["result"])
    assert bool(corrections_since("1.5", document, method)) is moved


def test_a_correction_names_only_the_group_that_it_moves():
    document = UNLIKE | {"subsystems": [*UNLIKE["subsystems"], voted("2oo3", 0.1) | {"name": "Logic"}]}
    (sentence,) = corrections_since("1.5", document, "time_dependent")
    assert "Sensors" in sentence and "Logic" not in sentence


def test_the_bound_of_a_counted_rate_is_a_correction():
    (sentence,) = corrections_since("1.5", single(record="Field", uncertainty={"failures": 1}), "iec61508")
    assert "70% bound of Field" in sentence


def test_the_present_version_needs_no_correction():
    assert corrections_since(ENGINE_VERSION, UNLIKE, "time_dependent") == []
    assert calculate_as(ENGINE_VERSION, UNLIKE, "time_dependent")["pfd_avg"] == calculate(UNLIKE).pfd_avg


@pytest.mark.parametrize("function", [calculate_as, corrections_since])
@pytest.mark.parametrize("version", ["1.4", "9.0", "", ["1.5"]])
def test_another_version_is_refused(function, version):
    assert can_reproduce("1.5") and not can_reproduce(version)
    with pytest.raises(UnknownEngine):
        function(version, UNLIKE, "time_dependent")


def test_the_old_rules_reach_no_later_calculation_and_no_document():
    with pytest.raises(MethodNotApplicable):
        calculate_as("1.5", UNLIKE, "markov")
    assert calculate(UNLIKE).pfd_avg > 0.1 * 1e-6 * YEAR / 2
    with pytest.raises(DocumentError, match="Unknown key"):
        calculate(UNLIKE | {"engine_version": "1.5"})


def test_a_3oo4_by_the_general_isa_equation_was_below_two_of_its_channels():
    document = sif(voted("3oo4", 0, lambda_du=1e-9, lambda_dd=1e-5, mttr_h=24) | {"name": "Logic"})
    exposure = 1e-9 * YEAR
    assert calculate_as("1.5", document, "isa_tr84")["pfd_avg"] == close(2 * exposure**2)
    assert calculate(document, "isa_tr84").pfd_avg == close(exposure**2 / 3 + exposure * 1e-5 * 24)
    (sentence,) = corrections_since("1.5", document, "isa_tr84")
    assert "formula for Logic" in sentence


def test_a_fixed_pfd_on_the_edge_of_a_band_could_reach_the_higher_sil():
    """The last bit depends on the processor, so several figures are tried."""
    moved = 0
    for pfd, sil in ((1e-2, 1), (1e-3, 2), (1e-4, 3)):
        for interval_h in (730, 2190, YEAR):
            document = single(lambda_du=0, pfd_fixed=pfd, test_interval_h=interval_h)
            too_high = calculate_as("1.5", document, "time_dependent")["sil"]["failure_measure"] > sil
            assert bool(corrections_since("1.5", document, "time_dependent")) is too_high
            moved += too_high
    assert moved
