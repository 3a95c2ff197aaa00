"""The methods side by side, and what their disagreement should tell an engineer."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from .edges import settled
from .errors import MethodNotApplicable
from .methods import DEFAULT_METHOD, METHODS, get_method
from .methods.base import Figures, Measures
from .model import Sif
from .verdict import failure_measure_sil, measure_checks
from .wording import MEASURE_NAMES, against, listed, scientific

# A method is called low under this share of the time-dependent figure. Split coverage is known to be, and is
# excused only what two digits cannot show.
_LOW, _SPLIT_COVERAGE_LOW = 0.9, 0.99


@dataclass(frozen=True, slots=True)
class MethodResult:
    """With a `reason` the method does not apply, and has no figures. `note` marks an optimistic figure."""

    method: str
    label: str
    pfd_avg: float | None = None
    pfh: float | None = None
    sil: int | None = None
    reason: str | None = None
    note: str | None = None


def compare(sif: Sif, chosen: str, figures: Figures, methods: Iterable[str]) -> dict[str, MethodResult]:
    """The default method must come first in `methods`: the others are measured against it."""
    results: dict[str, MethodResult] = {}
    for name in methods:
        try:
            total = (figures if name == chosen else settled(sif, get_method(name).evaluate(sif))).total
        except MethodNotApplicable as error:
            results[name] = MethodResult(name, METHODS[name], reason=str(error))
            continue
        note = _shortfall(sif, name, total, results[DEFAULT_METHOD]) if results else None
        sil = failure_measure_sil(sif, total)
        results[name] = MethodResult(name, METHODS[name], total.pfd_avg, total.pfh, sil, note=note)
    return results


def _shortfall(sif: Sif, name: str, own: Measures, reference: MethodResult) -> str | None:
    key = "pfd_avg" if sif.low_demand else "pfh"
    value, exact = getattr(own, key), getattr(reference, key)
    if (
        value is None
        or not exact
        or value >= exact * (_SPLIT_COVERAGE_LOW if name == "split_coverage" else _LOW)
    ):
        return None
    share = min(1 - value / exact, 0.99 if value else 1.0)
    return f"{MEASURE_NAMES[key]} is {share:.0%} below the time-dependent result of {scientific(exact)}."


def comparison_warnings(sif: Sif, chosen: str, results: dict[str, MethodResult]) -> list[str]:
    own = results[chosen]
    warnings = list(_met_only_here(sif, own, results[DEFAULT_METHOD]))
    if own.note:
        warnings.append(f"This method is optimistic for this SIF: its {own.note}")
    others: dict[int, list[str]] = {}
    for result in results.values():
        if own.sil is not None and result.sil is not None and result.sil != own.sil:
            others.setdefault(result.sil, []).append(result.label)
    if others:
        bands = "; ".join(f"{_band(sil)} by {listed(labels)}" for sil, labels in sorted(others.items()))
        warnings.append(f"The SIL band depends on the method: {_band(own.sil)} by this one, but {bands}.")
    return warnings


def _band(sil: int | None) -> str:
    return f"SIL {sil}" if sil else "below SIL 1"


def _met_only_here(sif: Sif, own: MethodResult, reference: MethodResult) -> Iterator[str]:
    if own.pfd_avg is None or reference.pfd_avg is None:
        return
    here = measure_checks(sif, Measures(own.pfd_avg, own.pfh))
    there = measure_checks(sif, Measures(reference.pfd_avg, reference.pfh))
    for check, exact in zip(here, there, strict=True):
        if check.met and exact.met is False and exact.achieved:
            value, limit = against(exact.achieved, check.required)
            yield (
                f"{MEASURE_NAMES[check.criterion]} meets its limit of {limit} by this method, but misses it "
                f"by the more exact time-dependent method, at {value}."
            )
