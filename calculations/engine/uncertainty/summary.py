"""The outcome of sampling."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class UncertainInput:
    """p05, p70 and p95 are factors on λDU; `low` and `high` the measure with only this rate moved."""

    record: str
    tags: tuple[str, ...]
    distribution: str
    parameter: float
    assumed: bool
    p05: float
    p70: float
    p95: float
    low: float
    high: float


@dataclass(frozen=True, slots=True)
class Spread:
    """`method` is the one sampled, and `scale` the factor, at the stated rates, that raises it to the SIF's.

    `quantiles` runs from the 1st percentile to the 99th.
    """

    samples: int
    measure: str
    method: str
    scale: float
    mean: float
    p05: float
    p50: float
    p70: float
    p95: float
    p_meets_target: float | None
    at_70: float
    quantiles: tuple[float, ...]
    inputs: tuple[UncertainInput, ...]
