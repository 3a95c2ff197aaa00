"""Expected values are closed forms, derived by hand from the model."""

import math
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest

from calculations.engine import MethodNotApplicable, calculate, parse_sif
from tests.calculations.engine.documents import (
    YEAR,
    close,
    element,
    group,
    series,
    sif,
    single,
    voted,
    warned,
)
from tests.calculations.engine.sampling import sample_measures

# So small that 1 − exp(−λt) is λt to seven digits and more.
TINY = 1e-13


def mean_failed(x):
    """The mean of 1 − exp(−x·u) for u from 0 to 1."""
    return 1 + math.expm1(-x) / x


def pfd(document):
    return calculate(document).pfd_avg


@pytest.mark.parametrize("x", [1e-3, 0.1, 1.4, 1.6, 5, 50, 8000])
def test_one_channel_is_exact_however_large_the_rate(x):
    result = calculate(single(lambda_du=x / YEAR))
    assert result.pfd_avg == close(mean_failed(x), 1e-6)
    assert result.pfh == close(-math.expm1(-x) / YEAR)


@pytest.mark.parametrize("x", [0.02, 0.4, 3, 100])
def test_two_of_three_with_common_cause_is_exact(x):
    # Survival is exp(−βx)·(3R² − 2R³), with R = exp(−(1−β)x).
    expected = 3 * mean_failed(1.9 * x) - 2 * mean_failed(2.8 * x)
    assert pfd(sif(voted("2oo3", 0.1, lambda_du=x / YEAR))) == close(expected, 1e-5)


@pytest.mark.parametrize(("m", "n"), [(1, 2), (2, 4), (4, 4), (1, 8), (16, 32), (31, 32), (1, 32)])
def test_any_vote_gives_its_leading_term_when_rates_are_small(m, n):
    k = n - m + 1
    expected = math.comb(n, k) * (TINY * YEAR) ** k / (k + 1)
    assert pfd(sif(voted(f"{m}oo{n}", lambda_du=TINY))) == close(expected, 1e-6)


def test_one_of_32_is_exact_at_a_large_rate():
    # ∫(1 − e^−t)^n dt from 0 to x is x − Σ q^j/j for j up to n, with q = 1 − e^−x.
    x = 6
    expected = 1 - sum((-math.expm1(-x)) ** j / j for j in range(1, 33)) / x
    assert pfd(sif(voted("1oo32", lambda_du=x / YEAR))) == close(expected)


@pytest.mark.parametrize(
    ("keys", "mean_age_y"),
    [
        ({"test_coverage": 0.9}, 0.9 / 2 + 0.1 * 5),
        ({"test_coverage": 0.9, "life_h": 5 * YEAR}, 0.9 / 2 + 0.1 * 2.5),
        (
            {"test_coverage": 0.9, "partial_interval_h": YEAR / 4, "partial_coverage": 0.6},
            0.6 / 8 + 0.3 / 2 + 0.5,
        ),
        # Each year's partial tests fall at 0.4 and 0.8, or at 0.2 and 0.6, and the proof test counts as one.
        ({"partial_interval_h": 0.4 * YEAR, "partial_coverage": 1}, (0.16 + 0.16 + 0.04) / 2),
        # Overhauls at 2.5 y and 7.5 y halve two of the ten intervals.
        ({"life_h": 2.5 * YEAR}, (8 * 0.5 + 4 * 0.125) / 10),
        ({"first_test_h": 4 * YEAR}, (8 + 6 * 0.5) / 10),
        ({"test_interval_h": 4 * YEAR}, (8 + 8 + 2) / 10),
        ({"test_interval_h": 40 * YEAR}, 5),
    ],
)
def test_the_schedule_sets_the_mean_age(keys, mean_age_y):
    assert pfd(single(lambda_du=TINY, **keys)) == close(TINY * YEAR * mean_age_y)


def staggered(beta, **keys):
    return sif(
        group(
            "1oo2", element("A", TINY, first_test_h=YEAR / 2, **keys), element("B", TINY, **keys), beta=beta
        )
    )


def test_staggering_gives_five_24ths_in_place_of_a_third():
    # In the first of the twenty half years both are new, which gives 1/12.
    assert pfd(staggered(0)) == close((TINY * YEAR) ** 2 * (19 * 5 / 24 + 1 / 12) / 20)


def test_staggering_halves_the_time_that_a_common_cause_stays_hidden():
    assert pfd(staggered(0.1)) == close(0.1 * TINY * YEAR / 4)


def test_common_cause_of_unlike_channels_steps_down_as_parts_of_a_chain_are_tested():
    chain = series(element("A", 3 * TINY, test_interval_h=YEAR / 2), element("B", TINY))
    # Λ is √(4·1) while A still hides the failure (a quarter year on average), then √(1·1) for as long.
    assert pfd(sif(group("1oo2", chain, element("C", TINY), beta=0.1))) == close(0.1 * TINY * YEAR * 0.75)


def test_an_inner_common_cause_keeps_what_the_outer_one_leaves():
    pairs = [voted("1oo2", 0.2, prefix, lambda_du=1e-6) for prefix in "AB"]
    t = (np.arange(20_000) + 0.5) / 20_000 * YEAR * 1e-6
    pair = 1 - np.exp(-0.9 * 0.2 * t) * (1 - np.expm1(-0.9 * 0.8 * t) ** 2)
    assert pfd(sif(group("1oo2", *pairs, beta=0.1))) == close(np.mean(1 - np.exp(-0.1 * t) * (1 - pair**2)))


def test_n_out_of_n_takes_no_credit_for_beta():
    assert pfd(sif(voted("2oo2", 0.5))) == close(mean_failed(2e-6 * YEAR))


@pytest.mark.parametrize(
    ("scaling", "vote", "factor"),
    [("iec61508", "2oo3", 1.5), ("iec61508", "1oo4", 0.3), ("pds", "5oo6", 4.5)],
)
def test_beta_is_scaled_to_the_vote(scaling, vote, factor):
    document = sif(voted(vote, 0.1, lambda_du=TINY, lambda_dd=TINY, mttr_h=100), beta_scaling=scaling)
    assert pfd(document) == close(factor * TINY * (0.1 * (YEAR / 2 + 100) + 0.05 * 100))


def test_repair_times_add_their_exposure():
    exposure = 1e-5 * 100 + 1e-3 * 50
    expected = 1 - (1 - mean_failed(1e-5 * YEAR)) / (1 + exposure)
    assert pfd(single(lambda_du=1e-5, lambda_dd=1e-3, mttr_h=50, mrt_h=100)) == close(expected)


def test_detected_failures_that_trip_are_not_dangerous():
    result = calculate(single(lambda_dd=1e-3, mttr_h=50, mrt_h=0, dd_trips=True))
    assert result.pfd_avg == close(mean_failed(1e-6 * YEAR))
    assert result.pfh_without_safe_state == close(result.pfh)


def test_without_the_safe_state_a_detected_failure_of_the_last_channel_counts():
    assert calculate(single(lambda_du=TINY, lambda_dd=1e-6)).pfh_without_safe_state == close(1e-6 + TINY)
    # Either channel may be down, for λDU·T/2 on average, when the other fails in either way.
    pair = calculate(sif(voted("1oo2", lambda_du=TINY, lambda_dd=9 * TINY)))
    assert pair.pfh == close(TINY * TINY * YEAR)
    assert pair.pfh_without_safe_state == close(10 * TINY * TINY * YEAR)


@pytest.mark.parametrize("fixed", [0.01, 1])
def test_a_fixed_pfd_scales_the_availability(fixed):
    assert pfd(single(pfd_fixed=fixed)) == close(1 - (1 - fixed) * (1 - mean_failed(1e-6 * YEAR)))


def test_redundant_devices_known_by_a_fixed_pfd_still_have_a_common_cause():
    assert pfd(sif(voted("1oo2", 0.1, lambda_du=0, pfd_fixed=0.01))) == close(1 - (1 - 1e-3) * (1 - 1e-4))


@pytest.mark.parametrize("years", [1, 10])
def test_a_bypass_costs_its_share_of_every_interval(years):
    result = calculate(single(lambda_du=0, test_bypass_h=4) | {"mission_time_h": years * YEAR})
    assert result.pfd_avg == close(4 / YEAR)
    assert warned(result, f"out of service for {4 * years}.0 h")


def test_a_bypass_neither_counts_as_a_failure_nor_lowers_pfh():
    assert calculate(single(test_bypass_h=2000)).pfh == close(-math.expm1(-1e-6 * YEAR) / YEAR)


def test_while_one_channel_is_bypassed_the_other_stands_alone():
    result = calculate(sif(group("1oo2", element("A", 0, test_bypass_h=24), element("B", TINY), beta=0)))
    assert result.pfd_avg == close(TINY * (YEAR - 12) * 24 / YEAR)
    assert result.pfh == close(TINY * 24 / YEAR)
    assert not warned(result, "out of service")


def test_bypasses_back_to_back_do_not_overlap_by_rounding():
    keys = {"test_interval_h": 730.1, "test_bypass_h": 0.3}
    channels = element("A", first_test_h=100.1, **keys), element("B", first_test_h=100.4, **keys)
    assert calculate(sif(group("1oo2", *channels, beta=0)), detail=True).detail.pfd_max < 1e-3


def test_tests_that_coincide_but_for_rounding_are_one_event():
    interval_h = float(Fraction(YEAR, 7))
    document = single(
        lambda_du=TINY, test_interval_h=interval_h, partial_interval_h=YEAR / 21, partial_coverage=0.5
    )
    assert pfd(document) == close(TINY * (interval_h / 4 + interval_h / 12))


def test_hourly_tests_for_fifty_years_need_little_memory():
    document = sif(voted("2oo3", 0.1, lambda_du=1e-9, test_interval_h=1), mission_time_h=50 * YEAR)
    tracemalloc.start()
    try:
        result = calculate(document, detail=True)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert result.pfd_avg == close(0.1 * 1e-9 / 2, 1e-6)
    assert peak < 100e6


def test_a_huge_sif_with_hourly_tests_is_refused():
    with pytest.raises(MethodNotApplicable, match="beyond the limit"):
        calculate(sif(voted("16oo32", 0.1, test_interval_h=1), mission_time_h=50 * YEAR))


def test_many_samples_each_get_their_own_exact_value():
    rates = np.geomspace(1e-7, 1e-2, 100_000)
    parsed = parse_sif(sif(series(element("A"), element("B", 2e-6)), mission_time_h=2 * YEAR))
    x = (rates + 2e-6) * YEAR
    np.testing.assert_allclose(sample_measures(parsed, {"A": rates}), 1 + np.expm1(-x) / x, rtol=1e-6)
    np.testing.assert_allclose(
        sample_measures(parsed, {"A": rates}, pfh=True), -np.expm1(-x) / YEAR, rtol=1e-9
    )


def test_a_sample_gives_what_a_document_with_its_rates_gives():
    def document(rate):
        chain = series(element("A", rate, mttr_h=24, test_bypass_h=4), element("B", test_coverage=0.8))
        return sif(group("1oo2", chain, element("C", first_test_h=100), beta=0.1))

    rates = [1e-7, 3e-6, 2e-5]
    results = [calculate(document(rate)) for rate in rates]
    parsed, samples = parse_sif(document(1e-6)), {"A": np.array(rates)}
    assert sample_measures(parsed, samples).tolist() == close([result.pfd_avg for result in results])
    assert sample_measures(parsed, samples, pfh=True).tolist() == close([result.pfh for result in results])
