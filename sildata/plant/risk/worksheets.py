"""Works out an assessment. Its `sheet` holds plain values, which a run freezes and pages and reports show."""

from collections.abc import Collection, Sequence
from dataclasses import asdict, dataclass, field

from calculations.engine import targets
from calculations.engine.targets import LAYER_KINDS, LEVELS, Calibration, Cause, Lopa, Requirement
from sildata.core.display import number, percent, sci, target
from sildata.plant.risk import classes, grids
from sildata.plant.risk.grids import Json
from sildata.plant.risk.models import Assessment, Kind

PL_CAVEAT = (
    "The performance level is judged only by its PFH and the SIL of that band. Category, MTTFd and "
    "diagnostic coverage under ISO 13849-1 are not assessed."
)


@dataclass
class Finding:
    """With a `problem`, the assessment has no outcome."""

    requirement: Requirement = field(default_factory=Requirement)
    outcome: str = "Not concluded"
    # Label and value.
    facts: list[list[str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    problem: str = ""
    parts: Json = field(default_factory=dict)


def work_out(assessment: Assessment, causes: Sequence[Cause], sif_parts: Collection[str]) -> Finding:
    if misfits := assessment.misfits():
        return Finding(problem=" ".join(misfits.values()))
    if assessment.kind == Kind.LOPA:
        lopa = Lopa(assessment.tolerable_per_y or 0, tuple(causes))
        return lopa_finding(lopa, assessment.sif.mode == "low_demand", sif_parts)
    return {Kind.RISK_GRAPH: _graph, Kind.RISK_MATRIX: _matrix, Kind.ISO_13849: _machinery}.get(
        Kind(assessment.kind), _calibrated
    )(assessment)


def sheet(assessment: Assessment, finding: Finding) -> Json:
    return {
        "id": assessment.pk,
        "name": assessment.name,
        "kind": assessment.kind,
        "method": assessment.get_kind_display(),
        "harm": assessment.get_harm_display(),
        "scenario": assessment.scenario,
        "reference": assessment.reference,
        "assessed_on": str(assessment.assessed_on or ""),
        **summary(finding),
    }


def summary(finding: Finding) -> Json:
    return {
        "outcome": finding.outcome,
        "target": finding.requirement.as_target(),
        "beyond_one_sis": finding.requirement.beyond_one_sis,
        "facts": finding.facts,
        "warnings": finding.warnings,
        "problem": finding.problem,
        **finding.parts,
    }


def in_words(requirement: Requirement) -> str:
    if requirement.beyond_one_sis:
        return LEVELS["b"]
    return target(requirement.as_target()) if requirement.as_target() else ""


def lopa_finding(lopa: Lopa, low_demand: bool, sif_parts: Collection[str]) -> Finding:
    facts = [["Tolerable frequency", f"{number(lopa.tolerable_per_y)} per year"]]
    if not lopa.causes:
        return Finding(facts=facts, problem="It has no cause yet.")
    requirement = lopa.requirement(low_demand)
    outcome = in_words(requirement)
    if not (requirement.sil or requirement.beyond_one_sis):
        outcome = f"{LEVELS['a']}, but {outcome}" if outcome else "No SIF needed"
    facts += [
        ["Frequency without the SIF", f"{sci(lopa.harm_per_y, lopa.tolerable_per_y)} per year"],
        [
            "Risk reduction needed",
            number(float(f"{lopa.risk_reduction:.4g}")) if lopa.risk_reduction > 1 else "None",
        ],
        ["Demands on the SIF", f"{number(lopa.demands_per_y)} per year"],
    ]
    parts = {
        "causes": [_cause(cause) for cause in lopa.causes],
        **{name: getattr(lopa, name) for name in ("risk_reduction", "demands_per_y", "harm_per_y")},
    }
    return Finding(requirement, outcome, facts, targets.lopa_warnings(lopa, sif_parts), parts=parts)


def _cause(cause: Cause) -> Json:
    return asdict(cause) | {
        "layers": [asdict(layer) | {"label": LAYER_KINDS[layer.kind].label} for layer in cause.layers],
        **{name: getattr(cause, name) for name in ("initiating_per_y", "demands_per_y", "harm_per_y")},
    }


def _graph(a: Assessment) -> Finding:
    facts = [
        ["Consequence", f"{a.consequence}: {classes.CONSEQUENCES[a.harm][a.consequence]}"],
        ["Exposure", a.get_exposure_display()],
        ["Avoidance", a.get_avoidance_display()],
        ["Demand rate", a.get_demand_display()],
    ]
    return _follow(a, (a.consequence, a.exposure, a.avoidance), a.demand, targets.OUTCOMES, facts)


def _calibrated(a: Assessment) -> Finding:
    edges, size, rate = a.calibration(), a.consequence_size or 0, a.demands_per_y or 0
    path = (
        edges.consequence(size),
        edges.exposure(a.occupancy or 0),
        edges.avoidance(a.chance_of_avoiding or 0),
    )
    unit = a.graph.consequence_unit if a.graph else "probable fatalities per event"
    facts = [
        ["Consequence", f"{path[0]}: {number(size)} {unit}"],
        ["Exposure", f"{path[1]}: {percent(a.occupancy)} of the time"],
        ["Avoidance", f"{path[2]}: a chance of {percent(a.chance_of_avoiding)}"],
        ["Demand rate", f"{edges.demand(rate)}: {number(rate)} per year"],
        ["Calibration", f"{a.graph} ({a.graph.source})" if a.graph else "UKOOA"],
        ["Its classes", edges_in_words(edges)],
    ]
    outcomes = targets.read_outcomes(a.graph.outcomes) if a.graph else targets.OUTCOMES
    finding = _follow(a, path, edges.demand(rate), outcomes, facts)
    if size and path[0] == "CA" and not a.graph:
        finding.warnings.append("UKOOA's CA is for minor injury, but a fatality is given as possible.")
    return finding


def edges_in_words(e: Calibration) -> str:
    return (
        f"CB from {number(e.cb_from)}, CC above {number(e.cc_above)}, CD above {number(e.cd_above)}. "
        f"FB from {percent(e.fb_from)}. PA above {percent(e.pa_above)}. Years between demands: W1 beyond "
        f"{number(e.w1_beyond_y)}, W2 beyond {number(e.w2_beyond_y)}, W3 beyond {number(e.w3_beyond_y)}."
    )


def _follow(
    a: Assessment, path: grids.Path, demand: str, outcomes: tuple[grids.Path, ...], facts: list[list[str]]
) -> Finding:
    path = path[:1] if path[0] == "CA" else path
    level = targets.graph_level(path, demand, outcomes)
    doubts = ["FA takes credit for absence, but the environment is always exposed."]
    warnings = doubts if a.harm == "environment" and "FA" in path else []
    parts = {"path": [*path, demand], "grid": grids.graph_grid(outcomes, path, demand)}
    return Finding(Requirement.of_level(level), LEVELS[level], facts, warnings, parts=parts)


def _matrix(a: Assessment) -> Finding:
    assert a.matrix
    matrix = targets.read_matrix(a.matrix.table)
    level = matrix.level(a.severity, a.likelihood)
    facts = [
        ["Severity", a.severity],
        ["Likelihood", a.likelihood],
        ["Matrix", f"{a.matrix} ({a.matrix.source})"],
    ]
    parts = {"grid": grids.matrix_grid(matrix, a.severity, a.likelihood)}
    return Finding(Requirement.of_level(level), LEVELS[level], facts, parts=parts)


def _machinery(a: Assessment) -> Finding:
    path = (a.pl_severity, a.pl_frequency, a.pl_possibility)
    level = targets.REQUIRED_PL[path]
    facts = [
        ["Severity", a.get_pl_severity_display()],
        ["Exposure", a.get_pl_frequency_display()],
        ["Avoidance", a.get_pl_possibility_display()],
    ]
    requirement = targets.pl_requirement(level)
    parts = {"path": list(path), "required_pl": level, "grid": grids.pl_grid(path)}
    return Finding(requirement, f"PL {level}, {in_words(requirement)}", facts, [PL_CAVEAT], parts=parts)
