"""The uncertainty of λDU, given directly or fitted. The stated λDU always stays the mean."""

from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError

from calculations import engine
from sildata.library.derivation.figures import Figures, in_unit, short

if TYPE_CHECKING:
    from sildata.library.models import Revision

# Each way to state it, by its first field.
WAYS = {
    "gamma_shape": "a gamma shape",
    "error_factor": "an error factor",
    "du_lower": "90% bounds",
    "du_sd": "a standard deviation",
    "du_failures": "a number of failures",
}
_FITS = {
    ("du_lower", "gamma"): engine.gamma_shape_from_bounds,
    ("du_lower", "lognormal"): engine.error_factor_from_bounds,
    ("du_sd", "gamma"): engine.gamma_shape_from_sd,
    ("du_sd", "lognormal"): engine.error_factor_from_sd,
}


def apply(revision: "Revision", figures: Figures) -> None:
    """What the revision states takes the place of a spread that its rows gave."""
    if (revision.du_lower is None) != (revision.du_upper is None):
        raise ValidationError({"du_lower" if revision.du_lower is None else "du_upper": "Give both bounds."})
    given = [name for name in WAYS if getattr(revision, name) is not None]
    if len(given) > 1:
        raise ValidationError({given[1]: f"Give {WAYS[given[0]]} or {WAYS[given[1]]}, not both."})
    if not given:
        return
    (way,) = given
    if figures.uncertainty:
        figures.steps.append(f"The record states {WAYS[way]}, which is used in place of that spread.")
    try:
        figures.uncertainty = _spread(revision, figures, way)
        spread: dict[str, Any] = figures.uncertainty
        engine.rate_bounds(figures.du, **spread)
    except ValueError as error:
        raise ValidationError({way: str(error)}) from None


def _spread(revision: "Revision", figures: Figures, way: str) -> dict[str, float]:
    stated = getattr(revision, way)
    if way in ("gamma_shape", "error_factor"):
        return {way: stated}
    if way == "du_failures":
        shape = stated or 0.5
        figures.steps.append(f"λDU rests on {stated} failures: a gamma distribution of shape {shape}.")
        return {"gamma_shape": shape}
    mean, distribution = in_unit(figures.du, revision.unit), revision.distribution or "gamma"
    if way == "du_lower" and not stated <= mean <= (revision.du_upper or 0):
        raise ValueError(f"λDU, {short(mean)}, must lie between the bounds. Give them in the same unit.")
    value = _FITS[way, distribution](*((stated, revision.du_upper) if way == "du_lower" else (mean, stated)))
    name = "gamma_shape" if distribution == "gamma" else "error_factor"
    basis = "ratio of the 90% bounds" if way == "du_lower" else "standard deviation"
    figures.steps.append(
        f"A {distribution} distribution is fitted to the {basis}, with λDU as its mean: "
        f"{name.replace('_', ' ')} {short(value)}."
    )
    return {name: value}
