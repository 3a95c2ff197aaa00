"""What the plant has recorded of a SIF and its tags. It is counted, and not judged."""

from datetime import date

from django.db.models import Count, Max, Q, QuerySet
from django.utils import timezone

from calculations.documents import Json, elements
from calculations.models import Run
from reports.history import end_of
from sildata.operations.models import Bypass, Demand, Failure, Test


def recorded_experience(run: Run, day: date | None) -> Json:
    day = day or timezone.localdate()
    ids = {tag: run.provenance["tags"][tag]["id"] for tag in elements(run.document)}
    standing = Q(tag__in=ids.values(), void=False)
    tests = Test.objects.filter(standing, date__lte=day).exclude(kind=Test.Kind.PARTIAL)
    failures = Failure.objects.filter(standing, date__lte=day)
    bypasses = Bypass.objects.filter(standing, start__lte=end_of(day))
    counts = [
        _by_tag(tests, tests=Count("pk"), failed=_count(result=Test.Result.FAIL), last=Max("date")),
        _by_tag(
            failures,
            failures=Count("pk"),
            du=_count(failure_class="DU"),
            unclassified=_count(failure_class=""),
        ),
        _by_tag(
            bypasses, bypasses=Count("pk"), open=Count("pk", filter=Q(end=None) | Q(end__gt=end_of(day)))
        ),
    ]
    rows = [
        {"tag": tag}
        | {name: str(value) for part in counts for name, value in part.get(pk, {}).items() if value}
        for tag, pk in ids.items()
    ]
    demands = Demand.objects.filter(sif=run.sif_id, void=False, date__lte=day).aggregate(
        real=_count(kind=Demand.Kind.REAL),
        failed=_count(kind=Demand.Kind.REAL, outcome=Demand.Outcome.FAILURE),
        spurious=_count(kind=Demand.Kind.SPURIOUS),
    )
    return {"until": str(day), "tags": rows if any(counts) else [], "demands": demands}


def _count(**conditions: str) -> Count:
    return Count("pk", filter=Q(**conditions))


def _by_tag(events: QuerySet, **figures: Count | Max) -> dict[int, Json]:
    return {row.pop("tag"): row for row in events.order_by().values("tag").annotate(**figures)}
