"""One word for where a SIF stands: its verdict if its result is current, and otherwise why not."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import timedelta

from django.db.models import Case, Count, Max, Q, QuerySet, Value, When
from django.utils import timezone

from calculations.models import COMFORTABLE_MARGIN, Run, SifState, Status, Verdict
from sildata.core.models import ChangeSet
from sildata.plant.models import Sif

# A worker that runs takes a job within a second or two.
LONG_WAIT = timedelta(seconds=30)


@dataclass(frozen=True)
class Condition:
    key: str
    label: str
    tone: str
    meaning: str


# The most pressing first.
CONDITIONS = {
    condition.key: condition
    for condition in (
        Condition("misses", "Misses target", "bad", "Needs a change"),
        Condition("failed", "Failed", "bad", "Could not be calculated"),
        Condition("incomplete", "Incomplete", "warn", "Data is missing"),
        Condition("stale", "Stale", "info", "Waits for recalculation"),
        Condition("not_assessed", "Not assessed", "warn", "Evidence is missing"),
        Condition("marginal", "Marginal", "warn", f"Meets it by under {COMFORTABLE_MARGIN}×"),
        Condition("no_target", "No target", "plain", "Nothing to judge by"),
        Condition("meets", "Meets target", "good", "With margin"),
    )
}


def with_condition(sifs: QuerySet[Sif]) -> QuerySet[Sif]:
    """Adds `condition`, and `urgency` and `sil_in_force` to order by."""
    # The first that matches counts.
    tests = {
        **{status: Q(state__status=status) for status in Status.values if status != Status.CURRENT},
        "marginal": Q(state__run__verdict=Verdict.MEETS, state__run__margin__lt=COMFORTABLE_MARGIN),
        **{verdict: Q(state__run__verdict=verdict) for verdict in Verdict.values},
    }
    condition = Case(*(When(test, then=Value(key)) for key, test in tests.items()))
    urgency = Case(*(When(test, then=list(CONDITIONS).index(key)) for key, test in tests.items()))
    sil = Case(When(in_force=None, then="target_sil"), default="in_force__sil")
    return sifs.annotate(condition=condition).alias(urgency=urgency, sil_in_force=sil)


def listed_sifs() -> QuerySet:
    """With what a table row shows, and without the runs' frozen data."""
    sifs = Sif.objects.select_related("plant", "state__run", "in_force")
    return with_condition(sifs.defer(*(f"state__run__{name}" for name in Run.FROZEN)))


def count_by_plant(sifs: QuerySet[Sif]) -> dict[int, Counter[str]]:
    counts: dict[int, Counter[str]] = defaultdict(Counter)
    rows = with_condition(sifs.filter(retired=False)).order_by().values_list("plant", "condition")  # type: ignore[misc]
    for plant_id, condition, count in rows.annotate(count=Count("pk")):
        counts[plant_id][condition] = count
    return counts


def worker_seems_absent() -> bool:
    """Something has been stale for long, and nothing has been calculated meanwhile."""
    since = timezone.now() - LONG_WAIT
    latest = Run.objects.order_by("-pk").values_list("created_at", flat=True).first()
    return (latest is None or latest < since) and SifState.objects.stale().filter(
        stale_since__lt=since
    ).exists()


def results_stamp() -> str:
    """Changes whenever any SIF or its condition does."""
    latest = (model.objects.aggregate(last=Max("pk"))["last"] for model in (ChangeSet, Run))
    return "-".join(map(str, (*latest, SifState.objects.stale().count(), worker_seems_absent())))
