"""The two distributions of a failure rate, each as a factor on its mean."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .model import Uncertainty
from .schedule import Array

GAMMA_SHAPES = (1e-3, 1e9)
ERROR_FACTORS = (1.0, 1e6)
MOST_FAILURES = 10**9
# For a rate whose source states no spread. Every result that uses it says so.
DEFAULT_ERROR_FACTOR = 3.0
# The 95th percentile of the standard normal distribution.
Z_95 = 1.6448536269514722


def factors(spread: Uncertainty, probabilities: ArrayLike) -> Array:
    """The quantiles of the distribution whose mean is 1. The error factor is p95 over the median."""
    from scipy import special  # Slow to import, and a point value has no need of it.

    if spread.gamma_shape is not None:
        return special.gammaincinv(spread.gamma_shape, probabilities) / spread.gamma_shape
    assert spread.error_factor is not None
    sigma = math.log(spread.error_factor) / Z_95
    return np.exp(sigma * special.ndtri(probabilities) - sigma**2 / 2)


def counted_failures(failures: int) -> float:
    """No failures count as half of one (Jeffreys' prior): a rate of zero would claim a perfect device."""
    return failures or 0.5


def upper_bound_70(spread: Uncertainty) -> float:
    """The 70% upper bound of IEC 61511-1, 11.9.4. For n failures in t hours it is χ²(0.7, 2n + 2)/2t."""
    quantile = float(factors(spread, 0.7))
    if spread.failures is None:
        return quantile
    shape = spread.failures + 1
    half_chi_squared = shape * float(factors(Uncertainty(gamma_shape=shape), 0.7))
    return max(half_chi_squared / counted_failures(spread.failures), quantile)
