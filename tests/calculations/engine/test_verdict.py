import pytest

from calculations.engine import calculate
from tests.calculations.engine.documents import YEAR, close, element, series, sif, single, voted, warned


def judged(target, vote="1oo1", mode="low_demand", **keys):
    keys = {"systematic_capability": 3} | keys
    return calculate(sif(voted(vote, 0.1, **keys), target=target, mode=mode), "iec61508")


def outcomes(result):
    return {check.criterion: check.met for check in result.checks}


def test_a_result_lists_each_check_with_the_margin_and_what_limits_the_sil():
    result = judged({"sil": 2}).as_dict()
    assert (result["verdict"], result["meets_target"]) == ("meets", True)
    assert result["margin"] == close(1e-2 / 4.38e-3)
    assert result["checks"] == [
        {"criterion": "pfd_avg", "required": 1e-2, "achieved": close(4.38e-3), "met": True},
        {"criterion": "architecture", "required": 2, "achieved": 2, "met": True},
        {"criterion": "systematic", "required": 2, "achieved": 3, "met": True},
    ]
    assert result["sil"] == {
        "failure_measure": 2,
        "architecture": 2,
        "systematic": 3,
        "achieved": 2,
        "limited_by": ["failure_measure", "architecture"],
    }
    assert "curve" not in result


def test_no_target_is_not_a_pass():
    result = judged({})
    assert (result.verdict, result.meets_target, result.margin) == ("no_target", None, None)


def test_a_value_on_the_edge_belongs_to_the_worse_band_but_meets_an_equal_numeric_target():
    on_edge = {"lambda_du": 0, "pfd_fixed": 1e-2}
    assert judged({"sil": 2}, **on_edge).verdict == "misses"
    assert judged({"pfd": 1e-2}, **on_edge).verdict == "meets"
    assert judged({"sil": 2}, lambda_du=0, pfd_fixed=0.009999).verdict == "meets"


def test_a_numeric_target_must_be_met_as_well_as_its_band():
    assert outcomes(judged({"sil": 2, "pfd": 4e-3}))["pfd_avg"] is False
    assert outcomes(judged({"sil": 3, "pfd": 5e-2}))["pfd_avg"] is False


def test_a_numeric_target_implies_the_sil_of_its_band():
    result = judged({"pfd": 5e-4}, lambda_du=1e-8)
    assert outcomes(result) == {"pfd_avg": True, "architecture": False, "systematic": True}


def test_high_demand_mode_is_judged_on_pfh():
    result = judged({"sil": 2}, "1oo2", "high_demand", lambda_du=5e-6)
    assert outcomes(result) == {"pfh": True, "architecture": True, "systematic": True}
    assert (result.checks[0].required, result.sil.failure_measure) == (1e-6, 2)


def test_an_unknown_capability_is_never_a_pass_and_never_hides_a_miss():
    unknown = judged({"sil": 2}, systematic_capability=None)
    assert (unknown.verdict, unknown.meets_target, unknown.sil.achieved) == ("not_assessed", None, None)
    assert warned(unknown, "none is given for E0")
    assert judged({"sil": 3}, systematic_capability=None).meets_target is False
    chain = series(element("A", 1e-8), element("B", 1e-8, systematic_capability=1))
    assert outcomes(calculate(sif(chain, target={"sil": 2})))["systematic"] is False


@pytest.mark.parametrize(
    ("keys", "met"),
    [
        ({"lambda_su": 1e-6}, True),
        ({"lambda_su": 1e-4}, False),
        ({}, None),
        ({"lambda_dd": 1e-4, "dd_trips": True}, False),
    ],
)
def test_a_lower_bound_can_miss_a_trip_target_but_not_meet_it(keys, met):
    assert outcomes(judged({"spurious_trip_rate": 1e-5}, **keys)) == {"spurious_trip_rate": met}


def test_a_device_known_only_by_a_pfd_cannot_confirm_a_pfh_target():
    result = judged({"sil": 1}, mode="continuous", lambda_du=0, pfd_fixed=0.01)
    assert (result.verdict, result.sil.failure_measure) == ("not_assessed", None)
    assert warned(result, "PFH leaves out the fixed PFD of E0")


def sound(vote="1oo2", beta=0.1, element_keys=None, **keys):
    channel = {"systematic_capability": 3, "lambda_su": 1e-6} | (element_keys or {})
    return sif(voted(vote, beta, **channel) | {"role": "final"}, **{"target": {"sil": 2}} | keys)


def test_a_sound_sif_has_no_warnings():
    assert calculate(sound(demand_rate_per_y=1)).warnings == ()


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (sound(target={"pfd": 5e-4}), "PFDavg of 4.6E-04 meets its limit of 5.0E-04"),
        (sound(target={"sil": 1, "pfd": 5e-3}), "lies in the SIL 2 band"),
        (sound(target={"pfh": 1e-6}), "judged on PFDavg"),
        (sound(demand_rate_per_y=2), "Assess the SIF in high-demand mode"),
        (sound(demand_rate_per_y=0.1, mode="high_demand"), "which is low-demand mode"),
        (sound(beta=0), "β is zero"),
        (sound(element_keys={"lambda_du": 0}), "λDU is zero for E0 and E1"),
        (sound(element_keys={"lambda_du": 0}), "no undetected common-cause failure"),
        (sound(element_keys={"p_tif": 1e-3}), "p_tif"),
        (sound(element_keys={"test_coverage": 0.5, "test_interval_h": YEAR / 12}), "rule of thumb"),
        (sound(element_keys={"lambda_du": 2e-4}, mode="continuous"), "PFH understates"),
    ],
)
def test_what_deserves_a_second_look_is_warned_of(document, words):
    assert warned(calculate(document), words)


@pytest.mark.parametrize(
    ("mode", "target", "verdict"),
    [
        ("high_demand", {"pfd": 0.05}, "not_assessed"),
        ("continuous", {"pfd": 0.5, "spurious_trip_rate": 1e-3}, "not_assessed"),
        ("low_demand", {"pfh": 5e-6}, "not_assessed"),
        ("low_demand", {"pfh": 5e-7}, "misses"),
    ],
)
def test_a_limit_on_the_other_modes_measure_never_gives_a_pass(mode, target, verdict):
    result = calculate(single(lambda_su=0, systematic_capability=3) | {"mode": mode, "target": target})
    assert (result.verdict, result.margin) == (verdict, None)
    assert warned(result, "alone cannot give a pass")


@pytest.mark.parametrize("own", [{"sil": 1}, {"pfd": 0.05}])
def test_beside_the_modes_own_limit_it_is_one_more_check(own):
    result = calculate(single(systematic_capability=3) | {"target": own | {"pfh": 5e-6}})
    assert result.verdict == "meets"
    assert [check.met for check in result.checks if check.criterion == "pfh"] == [True]


@pytest.mark.parametrize(
    ("pfd", "limit", "words"),
    [
        (1.996e-3, 2e-3, "1.996E-03 meets its limit of 2.0E-03"),
        (2.06e-3, 2.08e-3, "2.06E-03 meets its limit of 2.08E-03"),
        (1.5e-3, 2e-3, "1.5E-03 meets its limit of 2.0E-03"),
    ],
)
def test_a_figure_is_shown_with_enough_digits_to_tell_it_from_its_limit(pfd, limit, words):
    assert warned(calculate(single(lambda_du=0, pfd_fixed=pfd) | {"target": {"pfd": limit}}), words)


def test_a_function_that_sometimes_works_is_not_said_to_be_failed_all_the_time():
    result = calculate(single(lambda_du=0.1) | {"mode": "continuous"})
    assert warned(result, "failed state for over 99% of the mission")


def test_a_sentence_rounds_neither_a_limit_nor_a_figure_onto_a_sil_boundary():
    result = calculate(single(lambda_du=0, pfd_fixed=9.96e-4) | {"target": {"pfd": 1.667e-3}})
    assert warned(result, "9.96E-04 meets its limit of 1.667E-03")


@pytest.mark.parametrize("interval_h", [730, YEAR])
@pytest.mark.parametrize(("pfd", "sil"), [(1e-2, 1), (5e-3, 2), (1e-3, 2), (1e-4, 3)])
def test_a_figure_exactly_on_a_limit_meets_a_number_but_not_a_band(pfd, sil, interval_h):
    document = single(lambda_du=0, pfd_fixed=pfd, test_interval_h=interval_h)
    number = calculate(document | {"target": {"pfd": pfd}}, samples=256)
    band = calculate(document | {"target": {"sil": sil + 1}}, "iec61508", samples=256, detail=True)
    assert (number.pfd_avg, number.sil.failure_measure, band.methods[0].sil) == (pfd, sil, sil)
    assert (outcomes(number)["pfd_avg"], number.uncertainty.p_meets_target) == (True, 1)
    assert (outcomes(band)["pfd_avg"], band.uncertainty.p_meets_target) == (False, 0)


def test_trip_rates_that_add_up_to_their_limit_meet_it():
    assert 1e-5 + 2e-5 > 3e-5
    chain = series(element("A", lambda_su=1e-5), element("B", lambda_su=2e-5))
    assert calculate(sif(chain, target={"spurious_trip_rate": 3e-5})).verdict == "meets"
