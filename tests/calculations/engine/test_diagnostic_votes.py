"""The comparison efficiency K of 1oo2D, and the vote 1oo1D. Expected values are first-order derivations."""

import pytest

from calculations.engine import DocumentError, calculate, parse_vote, worked_equations
from tests.calculations.engine.documents import YEAR, close, element, group, series, sif, voted, warned

DETECTED = {"lambda_du": 1e-12, "lambda_dd": 1e-6, "mttr_h": 10}


def pair(k, prefix="E", **keys):
    return voted("1oo2D", 0, prefix, **DETECTED | keys) | {"comparison_efficiency": k, "name": prefix}


@pytest.mark.parametrize("method", ["time_dependent", "markov", "iec61508", "split_coverage"])
@pytest.mark.parametrize(("k", "not_switched"), [(None, 0.02), (0.9, 0.1), (0, 1)])
def test_failed_switch_overs_follow_the_groups_own_efficiency(method, k, not_switched):
    result = calculate(sif(pair(k)), method)
    assert result.pfh == close(2 * not_switched * 1e-6, 1e-3)
    assert result.pfd_avg == close(2 * not_switched * 1e-6 * 10, 1e-3)


def test_the_fault_tree_and_the_samples_follow_it_too():
    document = sif(pair(0.9, dd_trips=True), mode="continuous")
    result = calculate(document, samples=128)
    assert (result.pfd_avg, result.pfh, result.uncertainty.p50) == close((2e-6, 2e-7, 2e-7), 1e-3)


@pytest.mark.parametrize("method", ["time_dependent", "markov", "iec61508", "split_coverage"])
def test_each_groups_efficiency_is_stated(method):
    stated = calculate(sif(pair(0.9, "A"), pair(1, "B")), method, detail=True).assumptions
    first, second = (sentence for sentence in stated if "(1oo2D)" in sentence)
    assert "In A " in first and "K = 0.9" in first
    assert "In B " in second and "K = 1" in second


def test_the_worked_equation_shows_it():
    (subsystem,) = worked_equations(sif(pair(0.9)))
    assert "(1 − 0.9)" in subsystem["lines"][-1]["with_numbers"]


@pytest.mark.parametrize("subsystem", [pair(1.1), pair(0.9) | {"vote": "1oo2"}])
def test_an_efficiency_above_one_or_on_another_vote_is_refused(subsystem):
    with pytest.raises(DocumentError) as refusal:
        calculate(sif(subsystem))
    assert refusal.value.path == "subsystems[0].comparison_efficiency"


@pytest.mark.parametrize("method", ["time_dependent", "markov", "iec61508", "pds"])
def test_the_detected_failures_of_1oo1d_trip_and_the_result_says_so(method):
    chain = series(*(element(tag, 1e-9, lambda_dd=1e-5, lambda_su=0, mttr_h=1) for tag in "AB"))
    result = calculate(sif(group("1oo1D", chain, name="Logic")), method)
    assert result.pfd_avg == close(2e-9 * YEAR / 2, 1e-3)
    assert result.spurious_trip_rate == close(2e-5)
    assert result.subsystems[0].vote == str(parse_vote("1oo1D")) == "1oo1D"
    assert result.subsystems[0].fault_tolerance == 0
    assert warned(result, "1oo1D of Logic is taken as 1oo1 in which a detected dangerous failure trips")


def test_a_tag_cannot_trip_on_detection_in_one_place_only():
    with pytest.raises(DocumentError, match="both in a 1oo1D group"):
        calculate(sif(group("1oo1D", element()), series(element())))
