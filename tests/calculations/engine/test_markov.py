import math

import numpy as np
import pytest
import scipy.linalg

from calculations.engine import MethodNotApplicable, calculate, parse_sif
from calculations.engine.methods.markov.exponential import propagate
from tests.calculations.engine.documents import YEAR, close, element, group, series, sif, single, voted
from tests.calculations.engine.sampling import sample_measures

LOGIC = {"lambda_du": 5e-8, "lambda_dd": 4.95e-6, "lambda_sd": 4.95e-6, "mttr_h": 8}


def markov(document):
    return calculate(document, "markov")


@pytest.mark.parametrize("x", [1e-6, 0.05, 3, 8000])
def test_one_channel_is_exact(x):
    result = markov(single(lambda_du=x / YEAR))
    assert (result.pfd_avg, result.pfh) == close((1 + math.expm1(-x) / x, -math.expm1(-x) / YEAR), 1e-8)


def test_a_repairable_channel_approaches_its_steady_state():
    rate, mission_h = 1e-3 + 1 / 50, 10 * YEAR
    result = markov(single(lambda_du=0, lambda_dd=1e-3, mttr_h=50))
    expected = 1e-3 / rate * (1 - 1 / (rate * mission_h))
    assert (result.pfd_avg, result.pfh, result.pfh_without_safe_state) == close(
        (expected, 0, 1e-3 * (1 - expected))
    )


def test_repair_after_a_test_adds_its_time_for_each_test_but_the_last():
    assert markov(single(lambda_du=1e-10, mrt_h=100)).pfd_avg == close(1e-10 * (YEAR / 2 + 90), 1e-5)


def test_the_smallest_probabilities_keep_their_digits():
    assert markov(sif(voted("1oo8", lambda_du=1e-12))).pfd_avg == close((1e-12 * YEAR) ** 8 / 9, 1e-6)


def test_the_matrix_exponential_agrees_with_scipy():
    generator = np.random.default_rng(1).random((6, 6)) * np.geomspace(1e-6, 1, 6)
    generator -= np.diag(generator.sum(axis=1))
    transition, _ = propagate(generator, np.ones((6, 1)), 500.0, 1)
    np.testing.assert_allclose(transition, scipy.linalg.expm(generator * 500), rtol=1e-7)


@pytest.mark.parametrize("vote", ["1oo1", "1oo2", "2oo2", "2oo3", "1oo3", "2oo4", "4oo4", "3oo5", "32oo32"])
@pytest.mark.parametrize("beta", [0, 0.1])
@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"test_coverage": 0.7},
        {"test_coverage": 0.9, "life_h": 3.5 * YEAR, "partial_interval_h": 2000, "partial_coverage": 0.5},
        {"first_test_h": 1.5 * YEAR},
        {"test_bypass_h": 6},
    ],
)
def test_it_agrees_with_the_fault_tree_within_one_percent_for_like_channels(vote, beta, keys):
    for x in (1e-4, 0.05):
        document = sif(voted(vote, beta, lambda_du=x / YEAR, **keys))
        chain, tree = markov(document), calculate(document)
        assert (chain.pfd_avg, chain.pfh) == close((tree.pfd_avg, tree.pfh), 0.01)


def test_it_agrees_with_the_fault_tree_for_a_whole_sif_with_chains_and_repairs():
    valves = (
        series(element(f"XY{n}", 6e-7, mttr_h=8), element(f"XV{n}", 2e-6, test_coverage=0.8, mttr_h=24))
        for n in "AB"
    )
    document = sif(
        voted("2oo3", 0.05, "PT", lambda_dd=1e-5, mttr_h=8),
        series(element("PLC", 1e-8, lambda_dd=1e-6, mttr_h=8), element("PSU", 0, pfd_fixed=1e-3)),
        group("1oo2", *valves, beta=0.1),
    )
    chain, tree = markov(document), calculate(document)
    for one, other in zip((chain, *chain.subsystems), (tree, *tree.subsystems), strict=True):
        assert (one.pfd_avg, one.pfh) == close((other.pfd_avg, other.pfh), 0.01)
    assert chain.pfh_without_safe_state == close(tree.pfh_without_safe_state, 0.01)


def test_staggered_tests_earn_no_credit():
    staggered = group("1oo2", element("A"), element("B", first_test_h=YEAR / 2), beta=0.1)
    assert markov(sif(staggered)).pfd_avg == close(markov(sif(voted("1oo2", 0.1))).pfd_avg)


def test_1oo2d_has_its_first_order_terms():
    result = markov(sif(voted("1oo2D", 0.02, **LOGIC)))
    own, out = 0.98 * 5e-8 * YEAR, 9.9e-6 * 8
    detected = (0.04 + 0.01) * 4.95e-6 * 8
    assert result.pfd_avg == close(1e-9 * (YEAR / 2 + 8) + detected + own**2 / 3 + own * out + out**2, 3e-3)
    assert result.pfh == close(0.04 * 4.95e-6 + 1e-9, 1e-3)


@pytest.mark.parametrize("mode", ["low_demand", "continuous"])
def test_the_default_method_hands_1oo2d_to_the_chain_and_still_gives_its_detail(mode):
    logic = voted("1oo2D", 0.02, "CPU", **LOGIC) | {"name": "Logic"}
    valves = group("1oo2", element("A", 1e-8), element("B", 2e-8, first_test_h=100), beta=0.1)
    result = calculate(sif(logic, valves, mode=mode), detail=True)
    chain, tree = markov(sif(logic)), calculate(sif(valves))
    assert [part.pfd_avg for part in result.subsystems] == close([chain.pfd_avg, tree.pfd_avg])
    assert (result.pfd_avg, result.pfh) == close((chain.pfd_avg + tree.pfd_avg, chain.pfh + tree.pfh), 1e-4)
    curve = result.detail.curve
    assert np.trapezoid(curve.pfd, curve.time_h) / (10 * YEAR) == close(result.pfd_avg, 0.01)
    share = chain.pfd_avg / result.pfd_avg if mode == "low_demand" else chain.pfh / result.pfh
    assert (result.detail.contributions[0].name, result.detail.contributions[0].share) == (
        "Logic",
        close(share, 0.03),
    )


def test_samples_of_1oo2d_follow_the_chain():
    rates = np.array([5e-8, 1e-6])
    parsed = parse_sif(sif(voted("1oo2D", 0.02, **LOGIC)))
    chains = [markov(sif(voted("1oo2D", 0.02, **LOGIC | {"lambda_du": rate}))) for rate in rates]
    samples = {"E0": rates, "E1": rates}
    assert list(sample_measures(parsed, samples)) == close([chain.pfd_avg for chain in chains], 0.01)
    assert list(sample_measures(parsed, samples, pfh=True)) == close([chain.pfh for chain in chains], 0.01)


@pytest.mark.parametrize(
    ("subsystem", "reason"),
    [
        (group("1oo2", element("A"), element("B", 2e-6), beta=0.1), "like channels"),
        (voted("1oo2", pfd_fixed=0.01), "fixed PFD"),
        (voted("16oo32", 0.1, test_coverage=0.9, mttr_h=8), "6,545 Markov states"),
        (
            group("1oo2", *(series(element(n), element(n * 2, test_interval_h=730)) for n in "AB"), beta=0),
            "different intervals",
        ),
        (
            group("1oo2", *(element(f"E{h}", test_bypass_h=4, first_test_h=h) for h in (10, 20)), beta=0),
            "different dates",
        ),
        (voted("1oo2D", dd_trips=True), "does not trip"),
    ],
)
def test_what_the_chain_cannot_express_is_refused_with_the_reason(subsystem, reason):
    with pytest.raises(MethodNotApplicable, match=reason):
        markov(sif(subsystem))
