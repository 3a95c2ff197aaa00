"""A good figure that rests on something which the document does not state must say so."""

import pytest

from calculations.engine import calculate
from tests.calculations.engine.documents import YEAR, element, group, series, sif, voted, warned


def continuous(method="time_dependent", **keys):
    subsystem = voted("1oo1", systematic_capability=3, **keys)
    document = sif(subsystem, mission_time_h=20 * YEAR, mode="continuous", target={"sil": 1})
    return calculate(document, method, samples=128)


@pytest.mark.parametrize("method", ["time_dependent", "markov"])
@pytest.mark.parametrize("rate", [1.2e-5, 1e-3, 1])
def test_a_function_that_is_mostly_failed_does_not_meet_a_pfh_target_by_failing_seldom(method, rate):
    result = continuous(method, lambda_du=rate, test_interval_h=20 * YEAR)
    assert result.pfh < 1e-5
    assert (result.verdict, result.sil.achieved) == ("not_assessed", None)
    assert result.uncertainty.p_meets_target is None
    assert warned(result, f"which is {rate:.1E} per hour")


@pytest.mark.parametrize("method", ["time_dependent", "markov", "iec61508"])
def test_it_still_meets_a_target_that_its_failure_rate_meets(method):
    result = continuous(method, lambda_du=9e-6, test_interval_h=5 * YEAR)
    assert result.pfd_avg > 0.1
    assert (result.verdict, result.sil.achieved) == ("meets", 1)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"lambda_dd": 2e-5}, True),
        ({"lambda_dd": 2e-6}, False),
        ({"lambda_dd": 2e-5, "dd_trips": True}, False),
    ],
)
def test_a_pfh_target_that_is_met_only_through_the_safe_state_draws_a_warning(keys, expected):
    assert warned(continuous(**keys), "Otherwise it is 2.1E-05") is expected
    assert warned(continuous(**keys), "only if a detected") is expected


@pytest.mark.parametrize(("beta", "expected"), [(0, True), (0.01, False)])
@pytest.mark.parametrize("target", [None, {"spurious_trip_rate": 1e-6}])
def test_a_trip_rate_with_no_common_cause_draws_a_warning(beta, expected, target):
    document = sif(voted("2oo2", beta, lambda_su=1e-5, mttr_h=8), target=target)
    assert warned(calculate(document), "no common cause of trips") is expected


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"test_interval_h": 11 * YEAR}, True),
        ({"life_h": 25 * YEAR, "test_coverage": 0.7}, True),
        ({"test_interval_h": 10 * YEAR, "test_coverage": 0.7}, False),
        ({"life_h": 25 * YEAR}, False),
        ({"test_interval_h": 11 * YEAR, "life_h": 5 * YEAR}, False),
    ],
)
def test_failures_that_stay_hidden_past_the_mission_draw_a_warning(keys, expected):
    assert warned(calculate(sif(voted("1oo1", **keys))), "longer than the mission") is expected


@pytest.mark.parametrize(("other", "expected"), [("xy-1 ", True), ("XY-1", False), ("XY-2", False)])
def test_two_spellings_of_a_tag_draw_a_warning(other, expected):
    result = calculate(sif(group("1oo2", element("XY-1"), element(other), beta=0.1)))
    assert warned(result, "only in case or spacing") is expected


@pytest.mark.parametrize(
    ("inner", "outer", "sil"), [("logic", "sensor", 1), (None, None, 1), (None, "sensor", 2)]
)
def test_the_2003_prior_use_credit_goes_only_to_what_is_known_to_be_no_logic_solver(inner, outer, sil):
    device = element(lambda_du=3e-7, lambda_dd=7e-7, type="B", prior_use=True)
    document = sif(series(series(device, role=inner), role=outer), architecture_route="iec61511_2003")
    assert calculate(document).sil.architecture == sil
