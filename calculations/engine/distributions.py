"""The two distributions of a failure rate, each as a factor on its mean."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .model import Uncertainty
from .schedule import Array

GAMMA_SHAPES = (1e-3, 1e9)
ERROR_FACTORS = (1.0, 1e6)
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
