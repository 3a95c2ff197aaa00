import math

import pytest
from pytest import approx

from calculations.engine import DocumentError, calculate, estimators
from tests.calculations.engine.documents import single


def close(value, rel=1e-9):
    return approx(value, rel=rel, abs=0)


def test_a_gamma_of_shape_one_has_the_bounds_of_the_exponential_distribution():
    expected = [-2e-6 * math.log(1 - p) for p in (0.05, 0.7, 0.95)]
    assert list(estimators.rate_bounds(2e-6, gamma_shape=1)) == close(expected)


def test_a_lognormal_has_its_median_below_the_stated_mean():
    # σ = ln 3 / 1.64485 = 0.66791, so the median is exp(−σ²/2) = 0.80007 of the mean; z(0.7) = 0.52440.
    expected = [0.80007e-6 / 3, 0.80007e-6 * math.exp(0.52440 * 0.66791), 0.80007e-6 * 3]
    assert list(estimators.rate_bounds(1e-6, error_factor=3)) == close(expected, 2e-5)


def test_the_error_factor_is_the_root_of_the_ratio_of_the_bounds():
    assert estimators.error_factor_from_bounds(1e-7, 1e-5) == close(10)


@pytest.mark.parametrize(("low", "high", "shape"), [(0.0039321, 3.8415, 0.5), (3.9403, 18.307, 5)])
def test_the_5_and_95_percent_points_of_chi_squared_give_half_its_degrees_of_freedom(low, high, shape):
    assert estimators.gamma_shape_from_bounds(low * 1e-7, high * 1e-7) == close(shape, 1e-4)


def test_a_standard_deviation_gives_either_spread():
    assert estimators.gamma_shape_from_sd(2e-6, 1e-6) == close(4)
    # A lognormal with σ = 1 has SD/mean = √(e − 1).
    assert estimators.error_factor_from_sd(1, math.sqrt(math.e - 1)) == close(math.exp(1.644854), 1e-6)


def test_the_multi_sample_estimator_gives_the_worked_figures():
    found = estimators.estimate_from_samples([(1, 2e6), (6, 3e6), (0, 1e6), (12, 2.5e6)])
    assert (found.mean, found.sd) == close((1.9595e-6, 1.8494e-6), 5e-5)
    assert (found.bounds.p05, found.bounds.p95) == close((1.319e-7, 5.636e-6), 5e-4)
    assert found.basis == "multi_sample"


def test_samples_within_chance_of_each_other_take_the_plain_variance_of_their_rates():
    found = estimators.estimate_from_samples([(2, 1e6), (4, 1e6), (3, 1e6), (5, 1e6)])
    assert (found.mean, found.sd) == close((3.5e-6, math.sqrt(5 / 3) * 1e-6))


@pytest.mark.parametrize("samples", [[(9, 3e6)], [(3, 1e6), (6, 2e6)], [(3, 1.001e6), (6, 1.999e6)]])
def test_one_sample_and_samples_with_the_same_rate_are_pooled(samples):
    found = estimators.estimate_from_samples(samples)
    assert (found.mean, found.sd, found.gamma_shape) == close((3e-6, 1e-6, 9))
    assert found.basis == "pooled"


def test_no_failures_never_give_a_rate_of_zero():
    found = estimators.estimate_from_samples([(0, 4e5), (0, 6e5)])
    assert (found.mean, found.gamma_shape) == close((5e-7, 0.5))
    assert found.bounds.p95 == close(3.8415 / 2e6, 1e-4)
    assert found.basis == "no_failures"


@pytest.mark.parametrize(
    ("function", "arguments", "cause"),
    [
        (estimators.rate_bounds, (1e-6,), "exactly one"),
        (estimators.rate_bounds, (math.nan,), "mean rate"),
        (estimators.error_factor_from_bounds, (0, 1e-6), "lower bound"),
        (estimators.error_factor_from_bounds, (1e-20, 1e-6), "error factor"),
        (estimators.gamma_shape_from_bounds, (2e-6, 1e-6), "upper bound"),
        (estimators.gamma_shape_from_bounds, (1e-6, math.inf), "upper bound"),
        (estimators.gamma_shape_from_sd, (1e-6, 0), "standard deviation"),
        (estimators.gamma_shape_from_sd, (1e-6, 1e-3), "gamma shape"),
        (estimators.error_factor_from_sd, (0, 1e-6), "mean rate"),
        (estimators.estimate_from_failures, (1.5, 1e6), "whole number"),
        (estimators.estimate_from_failures, (-1, 1e6), "whole number"),
        (estimators.estimate_from_failures, (1, 0), "time in service"),
        (estimators.estimate_from_samples, ([],), "at least one"),
        (estimators.estimate_from_samples, ([(1, 1e6), (1, math.nan)],), "time in service"),
    ],
)
def test_figures_that_cannot_be_used_are_refused_with_the_cause(function, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        function(*arguments)


@pytest.mark.parametrize(("failures", "hours", "fit"), [(0, 1e6, 1204), (1, 1e6, 2439), (3, 2.5e6, 1905)])
def test_a_counted_rate_has_the_chi_squared_70_percent_bound_everywhere(failures, hours, fit):
    """χ²(0.7, ν) is 2.408, 4.878 and 9.524 for ν = 2, 4 and 8."""
    estimate, bound = estimators.estimate_from_failures(failures, hours), close(fit * 1e-9, 3e-4)
    assert estimate.bounds.p70 == bound
    assert estimators.rate_bounds(estimate.mean, failures=failures).p70 == bound
    for spread in ({"failures": failures}, {"failures": failures, "gamma_shape": estimate.gamma_shape}):
        document = single(lambda_du=estimate.mean, uncertainty=spread, test_interval_h=20)
        sampled = calculate(document, samples=128).uncertainty
        assert sampled.at_70 / 10 == bound
        assert sampled.inputs[0].p70 * estimate.mean == bound
        assert sampled.mean / 10 == close(estimate.mean, 1e-4)


@pytest.mark.parametrize("spread", [{"failures": 1.5}, {"failures": -1}, {"failures": 1, "error_factor": 3}])
def test_a_count_that_cannot_be_one_is_refused(spread):
    with pytest.raises(DocumentError, match=r"uncertainty\.failures"):
        calculate(single(uncertainty=spread))
