"""One SIF, from its document to its verdict."""

from typing import Any

from .architecture import architecture, fault_tolerance, lowest, systematic_capability
from .assumptions import assumptions
from .comparison import compare, comparison_warnings
from .document import parse_sif
from .errors import MethodNotApplicable
from .methods import DEFAULT_METHOD, METHODS, get_method
from .methods.time_dependent.detail import Detail, describe
from .model import Sif
from .result import Result, SubsystemResult
from .spurious_trips import spurious_trips
from .verdict import judge
from .warnings import warnings_for


def calculate(sif: Sif | dict[str, Any], method: str = DEFAULT_METHOD, *, detail: bool = False) -> Result:
    """Raises DocumentError for a bad document, and MethodNotApplicable where the method cannot express it.

    `detail` adds the assumptions, every method's figures, and the time-dependent curve and contributions.
    """
    if not isinstance(sif, Sif):
        sif = parse_sif(sif)
    figures = get_method(method).evaluate(sif)
    trips = figures.trips or spurious_trips(sif)
    architectures = [architecture(group, sif) for group in sif.subsystems]
    capabilities = [systematic_capability(group) for group in sif.subsystems]
    judgement = judge(sif, figures.total, trips, lowest(architectures), lowest(capabilities))
    warnings = [*figures.warnings, *warnings_for(sif, method, figures.total, trips, judgement)]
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
        margin=judgement.margin,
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
        assumptions=tuple(assumptions(sif, method)) if detail else None,
        detail=_detail(sif) if detail else None,
    )


def _detail(sif: Sif) -> Detail | None:
    try:
        return describe(sif)
    except MethodNotApplicable:
        return None
