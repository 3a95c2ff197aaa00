"""The target in force: the strictest of the entered one and the assessments', unless overridden."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from calculations.engine.targets import Cause, Lopa, Requirement, strictest, sum_warnings, together
from sildata.core.database import batches
from sildata.core.display import number
from sildata.plant.models import Sif, Tag
from sildata.plant.risk.grids import Json
from sildata.plant.risk.models import Assessment, Kind
from sildata.plant.risk.services import causes_of
from sildata.plant.risk.worksheets import Finding, in_words, lopa_finding, sheet, summary, work_out


@dataclass(frozen=True)
class Derivation:
    # As the SIF document writes them.
    target: dict[str, float]
    demand_rate_per_y: float | None
    # Why there is no target that the SIF could be judged by.
    problems: list[str] = field(default_factory=list)
    # What a run freezes. Empty for a SIF with no assessment.
    record: Json = field(default_factory=dict)


def derivations(sifs: Sequence[Sif]) -> dict[int, Derivation]:
    by_id, assessments = {sif.pk: sif for sif in sifs}, defaultdict(list)
    for ids in batches(by_id):
        for each in Assessment.objects.filter(sif__in=ids, retired=False).select_related("graph", "matrix"):
            each.sif = by_id[each.sif_id]
            assessments[each.sif_id].append(each)
    lopas = [each for own in assessments.values() for each in own if each.kind == Kind.LOPA]
    causes, parts = causes_of(each.pk for each in lopas), parts_of({each.sif for each in lopas})
    return {sif.pk: _derive(sif, assessments[sif.pk], causes, parts[sif.pk]) for sif in sifs}


def parts_of(sifs: Collection[Sif]) -> dict[int, set[str]]:
    """The names of each SIF and its tags."""
    parts = defaultdict(set, {sif.pk: {sif.name} for sif in sifs})
    for some in batches(sifs):
        used = Tag.objects.filter(memberships__group__sif__in=some)
        for sif_id, name in used.values_list("memberships__group__sif", "name"):
            parts[sif_id].add(name)
    return parts


def worksheet(assessment: Assessment) -> Json:
    causes = causes_of([assessment.pk])[assessment.pk]
    return sheet(assessment, work_out(assessment, causes, parts_of([assessment.sif])[assessment.sif_id]))


def _derive(
    sif: Sif, assessments: list[Assessment], causes: dict[int, list[Cause]], parts: set[str]
) -> Derivation:
    if not assessments:
        return Derivation(sif.target(), sif.demand_rate_per_y)
    assessments.sort(key=lambda each: each.name)  # databases differ in their order
    findings = {each.name: work_out(each, causes[each.pk], parts) for each in assessments}
    lopas = {
        each: Lopa(each.tolerable_per_y or 0, tuple(causes[each.pk]))
        for each in assessments
        if causes[each.pk]
    }
    low_demand = sif.mode == "low_demand"
    sums = dict(_sums(lopas, low_demand))
    asked = {name: finding.requirement for name, finding in (findings | sums).items()}
    entered = Requirement(sif.target_sil, sif.target_pfd, sif.target_pfh)
    stricter = _beyond(entered, asked, low_demand)
    overall = strictest([entered, *(asked[name] for name in stricter)])
    overridden = bool(sif.target_override and stricter)
    open_points = [
        f"Assessment “{name}” is not concluded. {f.problem}" for name, f in findings.items() if f.problem
    ]
    beyond = [
        f"By assessment “{name}”, one SIS is not enough, so there is no target that this SIF could meet. "
        "Change the process or add other protection, and assess it again."
        for name, requirement in asked.items()
        if requirement.beyond_one_sis
    ]
    demand_rate = _demand_rate(sif, assessments, list(lopas.values()))
    warnings = [
        f"Assessment “{name}”: {text}"
        for name, finding in (findings | sums).items()
        for text in finding.warnings
    ]
    if overridden:
        warnings.insert(
            0,
            f"The target of {in_words(entered)} overrides the assessments, which give: "
            f"{in_words(strictest(asked[name] for name in stricter))}. "
            f"The reason given: {sif.target_override}",
        )
    if sif.demand_rate_per_y is not None and demand_rate != sif.demand_rate_per_y:
        warnings.append(
            f"The assessments give {number(demand_rate)} demands a year, more than the "
            f"{number(sif.demand_rate_per_y)} entered on the SIF. The higher rate is used."
        )
    target = sif.target() | ({} if sif.target_override else overall.as_target())
    deciding = [] if overridden else stricter
    record = {
        "origin": _origin(overridden, deciding, findings, overall),
        "entered": in_words(entered),
        "override": sif.target_override if overridden else "",
        "assessments": [sheet(a, findings[a.name]) | {"decides": a.name in deciding} for a in assessments],
        "sums": [{"name": name, "decides": name in deciding, **summary(f)} for name, f in sums.items()],
        "warnings": warnings + (open_points if sif.target_override else []),
    }
    return Derivation(target, demand_rate, [] if sif.target_override else open_points + beyond, record)


def _sums(lopas: dict[Assessment, Lopa], low_demand: bool) -> Iterator[tuple[str, Finding]]:
    """Causes add up even across worksheets, where those are about one harm with one tolerable frequency."""
    alike = defaultdict(list)
    for assessment, lopa in lopas.items():
        alike[assessment.harm, lopa.tolerable_per_y].append(assessment)
    for same in alike.values():
        if len(same) > 1:
            name, own = " + ".join(each.name for each in same), [lopas[each] for each in same]
            finding = lopa_finding(together(own), low_demand, ())
            yield f"{name}, added up", replace(finding, warnings=sum_warnings(own))


def _demand_rate(sif: Sif, assessments: list[Assessment], lopas: list[Lopa]) -> float | None:
    by_cause: dict[Hashable, float] = defaultdict(float)
    for cause in (cause for lopa in lopas for cause in lopa.causes):
        by_cause[cause.identity] = max(by_cause[cause.identity], cause.demands_per_y)
    summed = float(f"{sum(by_cause.values()):.12g}") if lopas else None
    rates = (sif.demand_rate_per_y, summed, *(each.demands_per_y for each in assessments))
    return max((rate for rate in rates if rate is not None), default=None)


def _beyond(entered: Requirement, asked: dict[str, Requirement], low_demand: bool) -> list[str]:
    """Those that ask for more than was entered, unless another asks for all that and more."""
    return [
        name
        for name, own in asked.items()
        if not entered.covers(own, low_demand)
        and not any(
            other.covers(own, low_demand) and not own.covers(other, low_demand) for other in asked.values()
        )
    ]


def _origin(overridden: bool, deciding: list[str], findings: dict[str, Finding], overall: Requirement) -> str:
    if overridden:
        return "Entered, overriding the assessments"
    if overall.beyond_one_sis:
        return "One SIS is not enough"
    if any(finding.problem for finding in findings.values()):
        return "An assessment is not concluded"
    if deciding:
        return "From " + " and ".join(f"“{name}”" for name in deciding)
    return "Entered; no assessment asks for more" if overall.as_target() else "No SIL needed, by assessment"
