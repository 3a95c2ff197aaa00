"""What a sampled result must say about itself."""

from collections.abc import Iterator

from ..distributions import DEFAULT_ERROR_FACTOR
from ..limits import FEWEST_SOUND_SAMPLES
from ..methods import METHODS
from ..methods.base import Measures
from ..model import Sif
from ..wording import MEASURE_NAMES, about, compared
from .summary import Spread


def spread_assumptions(spread: Spread, method: str) -> Iterator[str]:
    yield (
        f"Uncertainty comes from {spread.samples:,} stratified samples of λDU, with each stated rate as the "
        "mean. Tags on one record share one draw, and every other input keeps its stated value."
    )
    yield from about(
        (each.record for each in spread.inputs if each.assumed),
        "No uncertainty is stated for {}, so a lognormal distribution with an error factor of "
        f"{DEFAULT_ERROR_FACTOR:g} is assumed.",
    )
    if method != spread.method:
        yield (
            f"The samples are those of the time-dependent method. Wherever the chosen method "
            f"({METHODS[method]}) gives more they are raised to it, at the stated rates by a factor of "
            f"{spread.scale:.3g}; they are never lowered."
        )


def spread_warnings(sif: Sif, spread: Spread, asked: int, measures: Measures) -> Iterator[str]:
    if spread.samples < asked:
        yield f"This SIF is too large for {asked:,} samples, so only {spread.samples:,} were taken."
    if spread.samples < FEWEST_SOUND_SAMPLES:
        yield f"Fewer than {FEWEST_SOUND_SAMPLES} samples give rough percentiles, and confirm no confidence."
    stated = getattr(measures, spread.measure)
    if stated and spread.at_70 < 0.99 * stated:
        at_70, point = compared(spread.at_70, stated)
        yield (
            f"{MEASURE_NAMES[spread.measure]} with every rate at its 70% bound, {at_70}, "
            f"is better than the {point} at the stated rates: in a distribution with a long "
            "tail, that bound lies below the mean."
        )
    if sif.architecture_route == "2h" and spread.p_meets_target is not None:
        yield from about(
            (each.record for each in spread.inputs if each.assumed),
            "Route 2H wants the uncertainty of each rate from field data, but that of {} is assumed.",
        )
