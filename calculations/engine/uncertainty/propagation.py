"""Evaluates a SIF for every sample of its rates, and for each rate's own bounds, in one pass."""

import math

import numpy as np

from ..bands import PFD_LIMITS, PFH_LIMITS
from ..distributions import factors, upper_bound_70
from ..edges import noise
from ..errors import MethodNotApplicable
from ..limits import FEWEST_SOUND_SAMPLES, MAX_RATE, MAX_SAMPLED_RATES, MAX_SAMPLING_WORK
from ..methods import DEFAULT_METHOD, get_method
from ..methods.time_dependent.samples import Sampler
from ..model import Sif
from ..schedule import Array
from ..verdict import pfh_is_complete
from .draws import UncertainRate, uncertain_rates
from .scaling import raised
from .summary import Spread, UncertainInput

_BOUNDS = (0.05, 0.7, 0.95, 0.995)
# The columns: the stated rates; all rates at each bound; each rate alone, low and high; the samples.
_ALL_AT_70, _ANCHORS = 2, 1 + len(_BOUNDS)
_PERCENTILES = np.arange(1, 100) / 100


def propagate(sif: Sif, method: str, samples: int) -> Spread:
    """With fewer samples where the SIF is too large for them all. Raises MethodNotApplicable for too few."""
    measure = "pfd_avg" if sif.low_demand else "pfh"
    rates = uncertain_rates(sif)
    bounds = [_bounds(rate) for rate in rates]
    first_sample = _ANCHORS + 2 * len(rates)
    samples = min(samples, MAX_SAMPLED_RATES // len(sif.elements))
    sampler = _sampler(sif, rates, samples)
    if (affordable := int(MAX_SAMPLING_WORK / sampler.work) - first_sample) < samples:
        if affordable < FEWEST_SOUND_SAMPLES:
            raise MethodNotApplicable(
                "This many tests on a SIF of this size are beyond the limit of sampling."
            )
        return propagate(sif, method, affordable)

    lambda_du = dict.fromkeys((element.tag for element in sif.elements), np.zeros(first_sample + samples))
    for number, (rate, bound) in enumerate(zip(rates, bounds, strict=True)):
        alone = np.ones((len(rates), 2))
        alone[number] = bound[0], bound[2]
        row = np.concatenate(((1.0,), bound, alone.ravel(), rate.draw(samples)))
        lambda_du |= {e.tag: np.minimum(e.lambda_du * row, MAX_RATE) for e in rate.elements}

    values, scale = sampler.measures(lambda_du), 1.0
    # A 1oo2D group is sampled on the nearest fault tree, and judged on its Markov chain.
    if method != DEFAULT_METHOD or any(group.vote.diagnostic for group in sif.groups):
        anchors = [{tag: float(row[column]) for tag, row in lambda_du.items()} for column in range(_ANCHORS)]
        values, scale = raised(sif, get_method(method), measure, anchors, values)

    drawn, limit = np.sort(values[first_sample:]), _limit(sif)
    # Each sample stands for a slice of the probability, and lies in its middle.
    percentiles = np.interp(_PERCENTILES, (np.arange(samples) + 0.5) / samples, drawn).tolist()
    inputs = map(_input, rates, bounds, values[_ANCHORS:first_sample].reshape(-1, 2))
    return Spread(
        samples=samples,
        measure=measure,
        method=DEFAULT_METHOD,
        scale=scale,
        mean=float(drawn.mean()),
        p05=percentiles[4],
        p50=percentiles[49],
        p70=percentiles[69],
        p95=percentiles[94],
        p_meets_target=None if limit is None else float((drawn <= limit).mean()),
        at_70=float(values[_ALL_AT_70]),
        quantiles=tuple(float(f"{value:.4g}") for value in percentiles),
        inputs=tuple(sorted(inputs, key=lambda each: -float(f"{abs(each.high - each.low):.6e}"))),
    )


def _bounds(rate: UncertainRate) -> Array:
    bounds = factors(rate.spread, _BOUNDS)
    if rate.spread.failures is not None:
        bounds[_BOUNDS.index(0.7)] = upper_bound_70(rate.spread)
    return bounds


def _sampler(sif: Sif, rates: list[UncertainRate], samples: int) -> Sampler:
    highest: dict[str, float] = {}
    for rate in rates:
        factor = max(rate.highest(samples), float(_bounds(rate).max()))
        highest |= {element.tag: min(element.lambda_du * factor, MAX_RATE) for element in rate.elements}
    return Sampler(sif, highest, pfh=not sif.low_demand)


def _input(rate: UncertainRate, bound: Array, swing: Array) -> UncertainInput:
    shape, error_factor = rate.spread.gamma_shape, rate.spread.error_factor
    return UncertainInput(
        rate.name,
        tuple(element.tag for element in rate.elements),
        "gamma" if shape else "lognormal",
        shape or error_factor or 1.0,
        rate.assumed,
        *bound[:3].tolist(),
        *swing.tolist(),
    )


def _limit(sif: Sif) -> float | None:
    """The highest value that meets the target. None also where PFH leaves out a device's fixed PFD."""
    if not (sif.low_demand or pfh_is_complete(sif)):
        return None
    numeric, bands = (sif.target.pfd, PFD_LIMITS) if sif.low_demand else (sif.target.pfh, PFH_LIMITS)
    band = math.nextafter(bands[sif.target.sil - 1] * (1 - noise()), 0) if sif.target.sil else None
    return min(filter(None, (numeric and numeric * (1 + noise()), band)), default=None)
