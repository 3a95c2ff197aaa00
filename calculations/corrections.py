"""What a new version of the engine does to the results of an earlier one."""

from dataclasses import replace

from django.db.models import F, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from calculations.data_warnings import data_warnings
from calculations.documents import Json
from calculations.engine import ENGINE_VERSION, DocumentError, MethodNotApplicable, calculate
from calculations.engine.corrections import UnknownEngine, corrections_since
from calculations.figure_changes import FigureChange, figure_changes, samples_of
from calculations.models import EngineChange, Run, Verdict
from calculations.snapshots import Snapshot

# Of a record's provenance: what the first release did not note, and what is no reason to issue a report anew.
NOTED_SINCE = ("uncompared",)


def engine_change(earlier: Run, edited: bool, snapshot: Snapshot, result: Json) -> EngineChange:
    """For a SIF's first run by this engine. `edited`: someone has changed its input since `earlier`."""
    same_input = not edited or snapshot.hash(earlier.engine_version) == earlier.input_hash
    if same_input:
        changes, document = figure_changes(earlier.result, result), snapshot.document
    else:
        # The edit's own effect is not the engine's.
        changes, document = _recalculated(earlier), earlier.document
    reasons = _reasons(earlier, document) if changes else None
    verdicts = [change.before for change in changes if change.figure == "verdict"]
    change = EngineChange(
        earlier=earlier,
        changes=[each._asdict() for each in changes],
        reasons=reasons or [],
        corrected=bool(changes),
        lost_target=verdicts == [Verdict.MEETS],
    )
    if same_input and not changes and not _has_new_warnings(earlier, snapshot, result):
        runs = Run.objects.filter(pk=earlier.pk)
        change.confirms = runs.values_list(hash_for_reports(""), flat=True).get()
    return change


def hash_for_reports(path: str = "run__") -> Coalesce:
    """A run's input hash, or the earlier one that it confirmed: a new engine alone outdates no report."""
    alike = EngineChange.objects.filter(
        run__sif=OuterRef("sif"), run__input_hash=OuterRef(f"{path}input_hash")
    )
    return Coalesce(Subquery(alike.exclude(confirms="").values("confirms")[:1]), F(f"{path}input_hash"))


def later_corrections(run: Run) -> list[FigureChange]:
    """What today's engine gives otherwise for an earlier engine's run. The run itself keeps its figures."""
    if run.engine_version == ENGINE_VERSION:
        return []
    stored = EngineChange.objects.filter(earlier=run, run__engine_version=ENGINE_VERSION).first()
    return stored.figures if stored else _recalculated(run)


def correction_warnings(run: Run) -> list[str]:
    if changes := later_corrections(run):
        figures = "; ".join(map(str, changes))
        return [f"Engine {run.engine_version} made this result, and has been corrected since. {figures}."]
    return []


def corrections() -> QuerySet[EngineChange]:
    """Those of the SIFs in use, by today's engine."""
    return EngineChange.objects.filter(
        corrected=True, run__engine_version=ENGINE_VERSION, run__sif__retired=False
    )


def listed_corrections() -> QuerySet[EngineChange]:
    """With what a row shows, and without the runs' frozen data."""
    runs = ("earlier", "run", "run__sif__state__run")
    rows = corrections().select_related("run__sif__plant", *runs)
    return rows.defer(*(f"{run}__{name}" for run in runs for name in Run.FROZEN))


def off_target() -> Q:
    """A correction took the target away, and the SIF has not been shown to meet it since."""
    return Q(lost_target=True) & ~Q(run__sif__state__run__verdict=Verdict.MEETS)


def _reasons(run: Run, document: Json) -> list[str] | None:
    """None if they are not known."""
    try:
        return corrections_since(run.engine_version, document, run.method)
    except (UnknownEngine, DocumentError):
        return None


def _recalculated(run: Run) -> list[FigureChange]:
    if _reasons(run, run.document) == []:
        return []
    samples = samples_of(run.result)
    try:
        return figure_changes(run.result, calculate(run.document, run.method, samples=samples).as_dict())
    except (DocumentError, MethodNotApplicable):
        return []


def _has_new_warnings(earlier: Run, snapshot: Snapshot, result: Json) -> bool:
    """By their number, since a release may word the same warning otherwise."""
    records = {
        code: {key: value for key, value in citation.items() if key not in NOTED_SINCE}
        for code, citation in snapshot.provenance["records"].items()
    }
    comparable = replace(snapshot, provenance=snapshot.provenance | {"records": records})
    passed_over = len(data_warnings(snapshot)) - len(data_warnings(comparable))
    return len(result["warnings"]) - passed_over > len(earlier.result["warnings"])
