import math

import pytest
from scipy import stats

from calculations.engine import update_rate


def test_the_reference_example():
    update = update_rate(1e-6, 1, 919_800)
    assert (update.mean, update.upper_70, update.upper_90) == pytest.approx(
        (1.042e-6, 1.271e-6, 2.026e-6), rel=4e-4
    )


def test_the_classical_interval_is_that_of_the_chi_square_tables():
    # χ²(0.05, 6) = 1.635 and χ²(0.95, 8) = 15.507.
    assert update_rate(1e-6, 3, 1e6).classical == pytest.approx((1.635 / 2e6, 15.507 / 2e6), rel=3e-4)
    assert update_rate(1e-6, 0, 1e6).classical == pytest.approx((0, -math.log(0.05) / 1e6))
    assert update_rate(1e-6, 0, 0).classical is None


@pytest.mark.parametrize(
    ("design", "given", "used"), [(1e-6, 0, 2e-6), (1e-6, 5e-6, 5e-6), (1e-7, 3e-7, 5e-7)]
)
def test_the_conservative_rate_lies_one_deviation_above_the_priors_mean(design, given, used):
    prior = update_rate(design, 0, 0, given).prior
    gamma = stats.gamma(prior.shape, scale=1 / prior.hours)
    assert (gamma.mean(), gamma.mean() + gamma.std()) == pytest.approx((design, used))


@pytest.mark.parametrize(
    ("failures", "hours", "advice"),
    [
        (10, 2e6, "halve"),  # 11 / 3E6, and the interval starts at 2.7E-06
        (2, 4e5, "keep"),  # 3 / 1.4E6 is over twice the design, but the interval starts at 8.9E-07
        (19, 1e7, "keep"),  # the interval starts at 1.2E-06, but 20 / 1.1E7 is under twice the design
        (0, 3.1e6, "double"),  # the interval ends at 9.7E-07
        (0, 2.9e6, "keep"),  # and here at 1.03E-06
    ],
)
def test_advice_needs_both_a_factor_of_two_and_the_whole_interval(failures, hours, advice):
    assert update_rate(1e-6, failures, hours).advice(1e-6) == advice


def test_a_lower_rate_needs_one_expected_failure_and_comes_at_its_70_percent_bound():
    assert update_rate(1e-6, 0, 0.99e6).proposed(1e-6) == 1e-6
    # With shape 1 the posterior is exponential.
    assert update_rate(1e-6, 0, 1e6).proposed(1e-6) == pytest.approx(-math.log(0.3) / 2e6)
    assert update_rate(1e-6, 3, 1e6).proposed(1e-6) == pytest.approx(2e-6)


def test_a_vague_prior_does_not_let_one_missing_failure_cut_the_rate():
    update = update_rate(5e-8, 0, 2e7)
    assert update.upper_70 < 1e-15
    assert update.proposed(5e-8) == 5e-8


@pytest.mark.parametrize("arguments", [(0, 1, 1), (1e-6, -1, 1), (1e-6, 1, math.nan), (math.inf, 1, 1)])
def test_impossible_input_is_refused(arguments):
    with pytest.raises(ValueError, match="must be"):
        update_rate(*arguments)


def test_a_failure_raises_a_rate_that_was_lowered_to_its_bound():
    adopted = update_rate(1e-7, 0, 4e7).proposed(1e-7)
    # The prior is worth 625,000 h, and the 70% quantile of a gamma of shape 2 is 2.4392.
    assert update_rate(1e-7, 1, 4e7).proposed(adopted) == pytest.approx(2.4392 / 4.0625e7, rel=1e-4)
