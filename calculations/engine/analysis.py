"""One SIF, from its document to its verdict."""

from dataclasses import replace
from typing import Any

from .architecture import architecture, fault_tolerance, lowest, systematic_capability
from .assumptions import assumptions
from .comparison import compare, comparison_warnings
from .document import parse_sif
from .edges import settled, settled_trips
from .errors import MethodNotApplicable
from .fields import Fields
from .limits import MAX_SAMPLES
from .methods import DEFAULT_METHOD, METHODS, get_method
from .methods.base import Measures
from .methods.time_dependent.detail import Detail, describe
from .model import Sif
from .result import Result, SubsystemResult
from .spurious_trips import spurious_trips
from .uncertainty.notes import spread_assumptions, spread_warnings
from .uncertainty.propagation import propagate
from .uncertainty.summary import Spread
from .verdict import judge, measure_checks, target_is_of_wrong_kind
from .warnings import warnings_for


def calculate(
    sif: Sif | dict[str, Any], method: str = DEFAULT_METHOD, *, detail: bool = False, samples: int = 0
) -> Result:
    """Raises DocumentError for a bad document, and MethodNotApplicable where the method cannot express it.

    `detail` adds the assumptions, every method's figures, and the time-dependent curve, contributions, cut
    sets and importance. `samples` adds the uncertainty.
    """
    samples = Fields({"samples": samples}, "", "options", {"samples"}).whole("samples", 0, 0, MAX_SAMPLES)
    if not isinstance(sif, Sif):
        sif = parse_sif(sif)
    figures = settled(sif, get_method(method).evaluate(sif))
    trips = settled_trips(sif, figures.trips or spurious_trips(sif))
    architectures = [architecture(group, sif) for group in sif.subsystems]
    capabilities = [systematic_capability(group) for group in sif.subsystems]
    spread, sampling_warnings = _sample(sif, method, samples, figures.total) if samples else (None, [])
    judgement = judge(sif, figures.total, trips, lowest(architectures), lowest(capabilities), spread)
    warnings = [
        *figures.warnings,
        *warnings_for(sif, method, figures, trips, judgement),
        *sampling_warnings,
    ]
    compared = {}
    if detail or method != DEFAULT_METHOD:
        compared = compare(sif, method, figures, METHODS if detail else (DEFAULT_METHOD, method))
        warnings = comparison_warnings(sif, method, compared) + warnings
    return Result(
        name=sif.name,
        method=method,
        mode=sif.mode,
        pfd_avg=figures.total.pfd_avg,
        pfh=figures.total.pfh,
        pfh_without_safe_state=figures.pfh_without_safe_state,
        spurious_trip_rate=trips.rate,
        spurious_trip_rate_is_lower_bound=bool(trips.tags_without_safe_rate),
        verdict=judgement.verdict,
        meets_target=judgement.meets_target,
        margin=None if target_is_of_wrong_kind(sif) else judgement.margin,
        checks=judgement.checks,
        sil=judgement.sil,
        warnings=tuple(warnings),
        subsystems=tuple(
            SubsystemResult(
                name=group.name,
                role=group.role,
                vote=str(group.vote),
                pfd_avg=figures.subsystems[index].pfd_avg,
                pfh=figures.subsystems[index].pfh,
                spurious_trip_rate=trips.subsystems[index],
                fault_tolerance=fault_tolerance(group),
                architecture_sil=architectures[index].sil,
                systematic_sil=capabilities[index].sil,
            )
            for index, group in enumerate(sif.subsystems)
        ),
        method_details=figures.details,
        methods=tuple(compared.values()) if detail else (),
        assumptions=(*assumptions(sif, method), *(spread_assumptions(spread, method) if spread else ()))
        if detail
        else None,
        uncertainty=spread,
        detail=_detail(sif) if detail else None,
    )


def _sample(sif: Sif, method: str, samples: int, measures: Measures) -> tuple[Spread | None, list[str]]:
    """A SIF that cannot be sampled keeps its point result."""
    try:
        spread = propagate(sif, method, samples)
    except MethodNotApplicable as error:
        return None, [f"The uncertainty is not calculated. {error}"]
    if any(
        check.criterion == spread.measure and check.met is None for check in measure_checks(sif, measures)
    ):
        # Samples of a figure that cannot confirm the target give no chance of meeting it.
        spread = replace(spread, p_meets_target=None)
    return spread, list(spread_warnings(sif, spread, samples, measures))


def _detail(sif: Sif) -> Detail | None:
    try:
        return describe(sif)
    except MethodNotApplicable:
        return None
