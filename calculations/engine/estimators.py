"""The spread of a failure rate about its mean, from the figures that sources give. Rates are per hour.

A value that cannot be used raises ValueError, with a sentence for the user.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

from .distributions import (
    ERROR_FACTORS,
    GAMMA_SHAPES,
    MOST_FAILURES,
    Z_95,
    counted_failures,
    factors,
    upper_bound_70,
)
from .model import Uncertainty

_BISECTIONS = 60


class RateBounds(NamedTuple):
    """p05 to p95 is the 90% interval; p70 is the upper bound that IEC 61511 asks for."""

    p05: float
    p70: float
    p95: float


class RateEstimate(NamedTuple):
    """A gamma distribution. `basis` is `no_failures`, `pooled` or `multi_sample`."""

    mean: float
    sd: float
    gamma_shape: float
    bounds: RateBounds
    basis: str


def rate_bounds(
    mean: float,
    *,
    gamma_shape: float | None = None,
    error_factor: float | None = None,
    failures: int | None = None,
) -> RateBounds:
    """Of the gamma, or the lognormal, distribution with this mean.

    `failures` says that the mean is that count divided by hours, which gives p70 from χ²(0.7, 2n + 2).
    """
    if failures is not None:
        _check_failures(failures)
        gamma_shape = counted_failures(failures) if gamma_shape is None else gamma_shape
    if not 0 <= mean < math.inf:
        raise ValueError("The mean rate must be a number, and not negative.")
    if gamma_shape is not None and error_factor is None:
        spread = Uncertainty(gamma_shape=_within(gamma_shape, GAMMA_SHAPES, "gamma shape"), failures=failures)
    elif error_factor is not None and gamma_shape is None:
        spread = Uncertainty(error_factor=_within(error_factor, ERROR_FACTORS, "error factor"))
    else:
        raise ValueError("Give exactly one of a gamma shape and an error factor.")
    p05, p95 = (mean * factors(spread, (0.05, 0.95))).tolist()
    return RateBounds(p05, mean * upper_bound_70(spread), p95)


def error_factor_from_bounds(low: float, high: float) -> float:
    """From a 90% interval. Only the ratio of the bounds is used: the stated mean stays the mean."""
    return _within(math.sqrt(_ratio(low, high)), ERROR_FACTORS, "error factor")


def gamma_shape_from_bounds(low: float, high: float) -> float:
    """From a 90% interval. Only the ratio of the bounds is used: the stated mean stays the mean."""
    ratio = _ratio(low, high)
    wide, narrow = GAMMA_SHAPES
    for _ in range(_BISECTIONS):
        shape = math.sqrt(wide * narrow)
        p05, p95 = factors(Uncertainty(gamma_shape=shape), (0.05, 0.95)).tolist()
        wide, narrow = (shape, narrow) if p95 > ratio * p05 else (wide, shape)
    return wide


def error_factor_from_sd(mean: float, sd: float) -> float:
    variation = _variation(mean, sd)
    sigma = math.sqrt(math.log1p(variation * variation))
    return _within(math.exp(Z_95 * sigma), ERROR_FACTORS, "error factor")


def gamma_shape_from_sd(mean: float, sd: float) -> float:
    inverse = 1 / _variation(mean, sd)
    return _within(inverse * inverse, GAMMA_SHAPES, "gamma shape")


def estimate_from_failures(failures: int, hours: float) -> RateEstimate:
    """n/t with an SD of √n/t, which is the gamma of shape n. No failures count as half a failure."""
    _check_sample(failures, hours)
    count = counted_failures(failures)
    return _estimate(
        count / hours, math.sqrt(count) / hours, "pooled" if failures else "no_failures", failures
    )


def estimate_from_samples(samples: Iterable[tuple[int, float]]) -> RateEstimate:
    """OREDA's multi-sample estimator, for (failures, hours) from installations whose rates may differ.

    The formula was not checked against the handbook's text. Samples that agree more closely than their
    counts can show are pooled, since the estimator would claim a rate known exactly.
    """
    samples = list(samples)
    if not samples:
        raise ValueError("Give the failures and hours of at least one sample.")
    for sample in samples:
        _check_sample(*sample)
    failures, s1 = sum(n for n, _ in samples), sum(t for _, t in samples)
    pooled = estimate_from_failures(failures, s1)
    if len(samples) == 1 or not failures:
        return pooled
    theta, freedom = failures / s1, len(samples) - 1
    # V and S1² − S2, in forms that do not subtract nearly equal numbers.
    v = sum(t * (n / t - theta) ** 2 for n, t in samples)
    cross = sum(t * (s1 - t) for _, t in samples)
    variance = (v - freedom * theta) * s1 / cross
    if variance <= 0:
        variance = sum((n / t - theta) ** 2 for n, t in samples) / freedom
    if variance <= pooled.sd**2:
        return pooled
    weights = [1 / (theta / t + variance) for _, t in samples]
    mean = sum(weight * n / t for weight, (n, t) in zip(weights, samples, strict=True)) / sum(weights)
    return _estimate(mean, math.sqrt(variance), "multi_sample")


def _estimate(mean: float, sd: float, basis: str, failures: int | None = None) -> RateEstimate:
    shape = gamma_shape_from_sd(mean, sd)
    return RateEstimate(mean, sd, shape, rate_bounds(mean, gamma_shape=shape, failures=failures), basis)


def _check_failures(failures: int) -> None:
    if not 0 <= failures <= MOST_FAILURES or failures % 1:
        raise ValueError("The number of failures must be a whole number from 0 to 1,000,000,000.")


def _check_sample(failures: int, hours: float) -> None:
    _check_failures(failures)
    if not 1 <= hours <= 1e15:
        raise ValueError("The time in service must be from 1 to 1E+15 hours.")


def _ratio(low: float, high: float) -> float:
    if not (low > 0 and 1 < high / low < math.inf):
        raise ValueError("The lower bound must be above 0, and the upper bound above the lower.")
    return high / low


def _variation(mean: float, sd: float) -> float:
    if not (mean > 0 and 0 < sd / mean < math.inf):
        raise ValueError("The mean rate and its standard deviation must both be above 0.")
    return sd / mean


def _within(value: float, limits: tuple[float, float], name: str) -> float:
    low, high = limits
    if not low <= value <= high:
        raise ValueError(f"The {name} must be from {low:g} to {high:g}, and here it is {value:.3g}.")
    return value
