"""The matrix exponential of a chain, and its integral.

Padé approximants, as in scipy.linalg.expm, are accurate beside the largest entry. Here only terms that
are not negative are added, so a probability of 1E-20 keeps its digits too.
"""

import math

import numpy as np

from ...schedule import Array

_TERMS = 10


def propagate(generator: Array, readings: Array, time_h: float, jumps: int) -> tuple[Array, Array]:
    """exp(A·t), and the mean of exp(A·s)·readings over s up to t. A state that matters is `jumps` away."""
    size = len(generator)
    fastest = float(-generator.diagonal().min())
    squarings = max(math.ceil(math.log2(4 * fastest * time_h)), 0) if fastest * time_h else 0
    step_h = time_h / 2**squarings
    # Van Loan's bordered matrix gives the integral; the shift along its diagonal leaves no negative entry.
    identity = np.eye(size + readings.shape[1])
    shifted = identity * (fastest * step_h)
    shifted[:size, :size] += generator * step_h
    shifted[:size, size:] = readings
    series = identity
    for term in range(_TERMS + jumps, 0, -1):
        series = shifted @ series
        series /= term
        series += identity
    series *= math.exp(-fastest * step_h)
    transition, mean = series[:size, :size], series[:size, size:]
    for _ in range(squarings):
        mean = (mean + transition @ mean) / 2
        transition = transition @ transition
        transition /= transition.sum(axis=1, keepdims=True)
    return transition, mean
