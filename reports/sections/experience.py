"""What the plant has recorded of a SIF and its tags, and what follows from it."""

from datetime import date

from django.db.models import Count, Max, Q, QuerySet

from calculations.documents import Json, elements
from calculations.engine import DocumentError, MethodNotApplicable, parse_sif
from calculations.engine.wording import listed
from calculations.models import Run
from calculations.operated.evaluation import CannotFollow, Evaluation, rated_with_partial_tests
from calculations.operated.models import STANDINGS
from calculations.operated.results import unknown
from sildata.operations.experience import experiences
from sildata.operations.findings import as_dict
from sildata.operations.history import read_histories
from sildata.operations.models import Bypass, Demand, Failure, Test
from sildata.operations.times import end_of
from sildata.plant.models import Tag


def recorded_experience(run: Run, day: date | None) -> Json:
    day = day or run.sif.plant.today()
    midnight = end_of(day, run.sif.plant.zone)
    ids = {tag: run.provenance["tags"][tag]["id"] for tag in elements(run.document)}
    standing = Q(tag__in=ids.values(), void=False)
    tests = Test.objects.filter(standing, date__lte=day).exclude(kind=Test.Kind.PARTIAL)
    failures = Failure.objects.filter(standing, date__lte=day)
    bypasses = Bypass.objects.filter(standing, start__lt=midnight)
    counts = [
        _by_tag(tests, tests=Count("pk"), failed=_count(result=Test.Result.FAIL), last=Max("date")),
        _by_tag(
            failures,
            failures=Count("pk"),
            du=_count(failure_class="DU"),
            unclassified=_count(failure_class=""),
        ),
        _by_tag(bypasses, bypasses=Count("pk"), open=Count("pk", filter=Q(end=None) | Q(end__gte=midnight))),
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
    return {
        "until": str(day),
        "tags": rows if any(counts) else [],
        "demands": demands,
        **_followed_up(run, ids, day),
    }


def _followed_up(run: Run, ids: dict[str, int], day: date) -> Json:
    """The run's own document as operated, and the plant's experience of its equipment groups."""
    own = Tag.objects.filter(pk__in=ids.values())
    alike = Tag.objects.filter(plant=run.sif.plant_id, equipment_group__in=own.values("equipment_group"))
    histories = read_histories(own | alike, day)
    demands = Demand.objects.filter(sif=run.sif_id, void=False, date__lte=day).values_list(
        "date", "kind", "outcome"
    )
    try:
        tags = {name: histories[pk] for name, pk in ids.items()}
        partly = rated_with_partial_tests(run.document, run.provenance)
        found = Evaluation(parse_sif(run.document), tags, list(demands), day, None, partly).result()
    except (CannotFollow, DocumentError, MethodNotApplicable) as error:
        found = unknown(str(error))
    return {
        "operated": found | {"label": STANDINGS[found["standing"]][0]},
        "groups": [as_dict(group) for group in experiences(histories.values())],
    }


def experience_warnings(experience: Json) -> list[str]:
    """For the first page, where a design that meets its target must not stand alone."""
    found, warnings = experience["operated"], []
    if out := dict.fromkeys(each["tag"] for each in found.get("out", ())):
        warnings.append(f"Out of service on {experience['until']}: {listed(out)}.")
    # The as-operated warnings count the failed demands too, but only where the SIF can be followed.
    if "problem" in found and (failed := experience["demands"]["failed"]):
        warnings.append(f"The SIF failed on {failed} of its {experience['demands']['real']} real demands.")
    warnings += found.get("warnings", [])
    if halve := [group["equipment_group"] for group in experience["groups"] if group["advice"] == "halve"]:
        warnings.append(f"In this plant these fail more than twice as often as designed: {', '.join(halve)}.")
    return [" ".join(["From Operating experience:", *warnings])] if warnings else []


def _count(**conditions: str) -> Count:
    return Count("pk", filter=Q(**conditions))


def _by_tag(events: QuerySet, **figures: Count | Max) -> dict[int, Json]:
    return {row.pop("tag"): row for row in events.order_by().values("tag").annotate(**figures)}
