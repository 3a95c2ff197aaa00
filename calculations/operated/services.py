"""Works off the as-operated results that wait."""

from collections.abc import Callable, Mapping
from datetime import date, datetime

from calculations.documents import Json
from calculations.engine import ENGINE_VERSION
from calculations.jobs import SIFS_PER_TURN
from calculations.operated.models import Operated, OperatedQuerySet
from calculations.operated.results import Inputs, unknown
from calculations.operated.staleness import mark_stale
from calculations.services import GIVEN_UP, LEASE, carry_on
from sildata.core.commands import progress
from sildata.core.database import batches, write_transaction
from sildata.core.jobs import MAX_ATTEMPTS
from sildata.operations.times import end_of
from sildata.plant.models import Sif
from sildata.plant.time_zones import today_in, zone_named

Day = tuple[date, datetime]


def work_off(held: OperatedQuerySet, give_way: Callable[[], None] = carry_on) -> None:
    if ids := list(held.values_list("pk", flat=True)):
        # Read first: a result that is worked out across midnight must expire with the earlier day.
        days = _days(held)
        inputs, results = Inputs(ids), {}
        for pk in ids:
            give_way()
            results[pk] = inputs.result(pk)
        _store(held, results, days)


def operate_here(among: OperatedQuerySet | None = None) -> None:
    """Work off what is stale in this process, for use with no worker running."""
    renew_daily()
    waiting = (Operated.objects if among is None else among).waiting().values_list("pk", flat=True)
    for batch in progress(list(batches(waiting, SIFS_PER_TURN)), "Following up"):
        work_off(Operated.objects.waiting().filter(pk__in=batch).claim(LEASE))


def take_over(rows: OperatedQuerySet) -> None:
    """Make them wait afresh, even if a worker holds them or died on them."""
    with write_transaction():
        rows.update(waits=True, attempts=0, lease_token=None, lease_until=None)


def renew_daily() -> None:
    """Every test is a day older after midnight, so every result is worked out again."""
    expired, missing = Operated.objects.expired(), Sif.objects.filter(operated=None)
    due = [
        *expired.filter(sif__retired=False).values_list("pk", flat=True),
        *missing.values_list("pk", flat=True),
    ]
    if due:
        with write_transaction():
            mark_stale(due)


def give_up() -> None:
    """On the SIFs that keep killing their worker."""
    hopeless = Operated.objects.waiting().unclaimed().filter(attempts__gte=MAX_ATTEMPTS)
    if hopeless.exists():
        with write_transaction():
            days = _days(hopeless)
            _store(hopeless.filter(pk__in=list(days)), dict.fromkeys(days, unknown(GIVEN_UP)), days)


def _days(rows: OperatedQuerySet) -> dict[int, Day]:
    """Today in each SIF's plant, and when that day ends."""
    zones = dict(rows.values_list("pk", "sif__plant__time_zone"))
    days = {zone: (day := today_in(zone), end_of(day, zone_named(zone))) for zone in set(zones.values())}
    return {pk: days[zone] for pk, zone in zones.items()}


def _store(held: OperatedQuerySet, results: Mapping[int, Json], days: Mapping[int, Day]) -> None:
    with write_transaction():
        # An event during the calculation has taken its SIF out of the claim, and this result is dropped.
        rows = list(held.all())
        for row in rows:
            row.result = results[row.pk]
            row.waits, row.engine_version = False, ENGINE_VERSION
            row.day, row.day_ends = days[row.pk]
            row.found = row.result["standing"]
            row.demands_too_often = row.result.get("demands", {}).get("too_often", False)
        fields = ["result", "waits", "day", "day_ends", "engine_version", "found", "demands_too_often"]
        # As an upsert, which is much quicker than `bulk_update`.
        Operated.objects.bulk_create(rows, update_conflicts=True, update_fields=fields, unique_fields=["sif"])
