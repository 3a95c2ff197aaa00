"""Turns stale SIFs into runs. Workers and commands both come through here."""

import json
import logging
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta, tzinfo

from django.db.models import JSONField, Max, Min, Value
from django.db.models.functions import Cast

from calculations.corrections import engine_change
from calculations.data_warnings import data_warnings, target_warnings
from calculations.documents import Json
from calculations.engine import ENGINE_VERSION, DocumentError, MethodNotApplicable
from calculations.evaluation import full_result
from calculations.jobs import SIFS_PER_TURN
from calculations.models import EngineChange, Run, SifState, StateQuerySet, Status
from calculations.snapshots import SNAPSHOT_VERSION, Incomplete, Snapshot, take_snapshots
from calculations.staleness import mark_stale
from sildata.core.commands import progress
from sildata.core.database import batches, write_transaction
from sildata.core.jobs import MAX_ATTEMPTS
from sildata.core.models import Via
from sildata.plant.time_zones import zone_named

logger = logging.getLogger(__name__)

LEASE = timedelta(minutes=1)
GIVEN_UP = f"The worker stopped {MAX_ATTEMPTS} times before it finished this calculation."


@dataclass(frozen=True)
class Outcome:
    status: Status
    new_run: Run | None = None
    problems: list[str] = field(default_factory=list)
    engine_change: EngineChange | None = None


def carry_on() -> None:
    """For work that gives way to nothing."""


def work_off(held: StateQuerySet, give_way: Callable[[], None] = carry_on) -> None:
    columns = ("pk", "run__number", "run__input_hash", "run__engine_version", "sif__plant__time_zone")
    rows = held.values_list(*columns).annotate(
        first=Min("waiting_causes__at"), last=Max("waiting_causes__at")
    )
    latest = {
        pk: (number or 0, None if _on_different_days(first, last, zone_named(zone)) else digest)
        for pk, number, digest, _, zone, first, last in rows
    }
    if latest:
        earlier = _runs_of([pk for pk, _, _, engine, *_ in rows if engine not in (None, ENGINE_VERSION)])
        outcomes = {}
        for pk, snapshot in take_snapshots(list(latest)).items():
            give_way()
            outcomes[pk] = _work_out(pk, snapshot, *latest[pk], earlier.get(pk))
        _store(held, outcomes)


def recalculate_here(sif_ids: Iterable[int]) -> None:
    """Calculate stale SIFs in this process, taking over any that a worker holds or died on."""
    for batch in progress(list(batches(sif_ids, SIFS_PER_TURN)), "Calculating"):
        stale = SifState.objects.stale().filter(pk__in=batch)
        # In one transaction, or a worker would claim them again and the caller go on without results.
        with write_transaction():
            stale.update(lease_token=None, lease_until=None, attempts=0)
            held = stale.claim(LEASE)
        work_off(held)


def request_recalculation(sif_ids: Sequence[int]) -> None:
    """Have SIFs worked out afresh. Where the input is unchanged, the latest run stays."""
    with write_transaction():
        mark_stale(sif_ids, None)


def give_up() -> None:
    """On the SIFs that keep killing their worker."""
    hopeless = SifState.objects.stale().unclaimed().filter(attempts__gte=MAX_ATTEMPTS)
    if hopeless.exists():
        with write_transaction():
            hopeless.update(status=Status.FAILED, engine_version=ENGINE_VERSION, problems=[GIVEN_UP])


def _on_different_days(first: datetime | None, last: datetime | None, zone: tzinfo) -> bool:
    """A change undone on a later day needs a run, or the days between would seem to have had a result."""
    return bool(first and last and first.astimezone(zone).date() != last.astimezone(zone).date())


def _runs_of(sif_ids: list[int]) -> dict[int, tuple[Run, bool]]:
    """Each SIF's latest run, and whether someone has edited its input since."""
    states = SifState.objects.filter(pk__in=sif_ids)
    causes = states.values_list("pk", "waiting_causes__via")
    edited = {pk for pk, via in causes if via not in (None, Via.SYSTEM)}
    return {each.pk: (each.run, each.pk in edited) for each in states.select_related("run") if each.run}


def _work_out(
    sif_id: int,
    snapshot: Snapshot | Incomplete,
    last_number: int,
    last_hash: str | None,
    by_earlier_engine: tuple[Run, bool] | None,
) -> Outcome:
    if isinstance(snapshot, Incomplete):
        return Outcome(Status.INCOMPLETE, problems=snapshot.problems)
    input_hash = snapshot.hash()
    if input_hash == last_hash:
        return Outcome(Status.CURRENT)
    try:
        result = full_result(snapshot)
        result["warnings"] = [*target_warnings(snapshot), *result["warnings"], *data_warnings(snapshot)]
        change = engine_change(*by_earlier_engine, snapshot, result) if by_earlier_engine else None
    except (DocumentError, MethodNotApplicable) as error:
        return Outcome(Status.FAILED, problems=[str(error)])
    except Exception as error:
        logger.exception("Calculating SIF %s failed", sif_id)
        return Outcome(
            Status.FAILED, problems=[f"The calculation broke off with an internal error: {error!r}"]
        )
    run = Run(
        sif_id=sif_id,
        number=last_number + 1,
        snapshot_version=SNAPSHOT_VERSION,
        engine_version=ENGINE_VERSION,
        method=snapshot.method,
        document=_written(snapshot.document),
        provenance=_written(snapshot.provenance),
        input_hash=input_hash,
        result=_written(result),
        achieved_sil=result["sil"]["achieved"],
        **{name: result[name] for name in Run.COPIED},
    )
    return Outcome(Status.CURRENT, run, engine_change=change)


def _written(value: Json) -> Cast:
    """As text, before the write lock is taken. Django's own bulk insert of JSON is several times as slow."""
    return Cast(Value(json.dumps(value)), JSONField())


def _store(held: StateQuerySet, outcomes: dict[int, Outcome]) -> None:
    with write_transaction():
        # An edit during the calculation has taken its SIF out of the claim, and this result is dropped.
        states = list(held.all())
        runs = Run.objects.bulk_create([run for state in states if (run := outcomes[state.pk].new_run)])
        for state in states:
            outcome = outcomes[state.pk]
            state.status, state.problems, state.engine_version = (
                outcome.status,
                outcome.problems,
                ENGINE_VERSION,
            )
            if outcome.new_run:
                state.run = outcome.new_run
                if outcome.engine_change:
                    outcome.engine_change.run = outcome.new_run
        EngineChange.objects.bulk_create([each for s in states if (each := outcomes[s.pk].engine_change)])
        # As an upsert, which is much quicker than `bulk_update`.
        fields = ["status", "problems", "engine_version", "run"]
        SifState.objects.bulk_create(
            states, update_conflicts=True, update_fields=fields, unique_fields=["sif"]
        )
        _hand_over_causes([state.pk for state in states if state.status == Status.CURRENT], runs)


def _hand_over_causes(settled: list[int], runs: list[Run]) -> None:
    """A SIF that could not be calculated keeps its causes for the run that it gets in the end."""
    waiting = SifState.waiting_causes.through.objects.filter(sifstate__in=settled)
    causes = defaultdict(list)
    for sif_id, change_set_id in waiting.values_list("sifstate", "changeset"):
        causes[sif_id].append(change_set_id)
    link = Run.causes.through
    link.objects.bulk_create([link(run=run, changeset_id=pk) for run in runs for pk in causes[run.sif_id]])
    waiting.delete()
