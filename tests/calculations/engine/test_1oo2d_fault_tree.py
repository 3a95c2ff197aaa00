"""1oo2D arrangements that the Markov model cannot take. Expected values are first-order derivations."""

import pytest

from calculations.engine import calculate, fault_tree
from tests.calculations.engine.documents import YEAR, close, element, group, series, sif, voted

LOGIC = {"lambda_du": 5e-8, "lambda_dd": 4.95e-6, "lambda_sd": 4.95e-6, "mttr_h": 8}
PAIR = voted("1oo2D", 0.02, **LOGIC) | {"name": "Logic"}
NOT_SWITCHED = 0.02


def channels(one, other):
    return group("1oo2D", element("A", **LOGIC | one), element("B", **LOGIC | other), beta=0.02)


def test_unlike_channels_each_add_their_own_failed_switch_overs():
    a, b = element("A", 0, lambda_dd=1e-7, mttr_h=10), element("B", 1e-9, mttr_h=0)
    result = calculate(sif(group("1oo2D", a, b, beta=0)))
    assert result.pfd_avg == close(NOT_SWITCHED * 1e-6 + 1e-6 * 1e-9 * YEAR / 2, 1e-5)
    assert result.pfh == close(NOT_SWITCHED * 1e-7 + 1e-6 * 1e-9, 1e-7)
    assert result.subsystems[0].pfh == result.pfh


@pytest.mark.parametrize("keys", [{"lambda_du": 5.000001e-8}, {"dd_trips": True}, {"pfd_fixed": 1e-12}])
def test_the_least_step_outside_the_chain_gives_nearly_its_figures(keys):
    chain, tree = calculate(sif(PAIR), "markov"), calculate(sif(channels(keys, {})))
    assert (tree.pfd_avg, tree.pfh) == close((chain.pfd_avg, chain.pfh), 1e-3)


def test_channels_that_are_bypassed_in_turn_leave_one_channel_meanwhile():
    keys = {"lambda_du": 0, "lambda_dd": 0, "lambda_sd": 1e-6, "test_bypass_h": 10}
    result = calculate(sif(channels(keys, keys | {"first_test_h": 100})))
    assert result.pfd_avg == close(2 * 10 / YEAR * 8e-6 + 8e-6**2, 1e-4)


def test_inside_another_vote_its_pfd_is_multiplied_and_its_switch_overs_count_in_full():
    result = calculate(sif(group("1oo2", PAIR, element("X", 0, pfd_fixed=0.01), beta=0)))
    assert result.pfd_avg == close(0.01 * calculate(sif(PAIR), "markov").pfd_avg, 0.01)
    assert result.pfh == close(2 * NOT_SWITCHED * 4.95e-6, 1e-3)


def test_a_supply_in_both_channels_is_a_single_point_of_failure():
    supply = element("PSU", 1e-8)
    document = sif(group("1oo2D", *(series(supply, element(tag, 1e-12)) for tag in "AB"), beta=0))
    assert calculate(document).pfd_avg == close(1e-8 * YEAR / 2, 1e-4)


@pytest.mark.parametrize("mode", ["low_demand", "continuous"])
@pytest.mark.parametrize(
    ("subsystem", "reason"),
    [
        (group("1oo2", PAIR, element("A"), beta=0.1), "inside another"),
        (series(PAIR, PAIR["members"][0]), "shares E0"),
        (channels({}, {"lambda_sd": 1e-6}), "like channels"),
        (channels({"dd_trips": True}, {"dd_trips": True}), "does not trip"),
    ],
)
def test_the_result_states_the_approximation_and_its_detail_and_samples_agree(subsystem, reason, mode):
    document = sif(subsystem, mode=mode)
    result = calculate(document, detail=True, samples=256)
    (stated,) = (sentence for sentence in result.assumptions if "1oo2D" in sentence)
    assert "approximated" in stated and reason in stated
    assert not any("spurious trips only" in sentence for sentence in result.assumptions)
    assert fault_tree(document)["probability"] == close(result.pfd_avg)
    assert result.uncertainty.p05 < getattr(result, result.uncertainty.measure) < result.uncertainty.p95
