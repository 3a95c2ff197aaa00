"""Plants and SIFs as they stand now, or as they stood at the end of an earlier day."""

from collections.abc import Iterable
from datetime import date, datetime, tzinfo
from typing import TypeVar

from django.db.models import Model, OuterRef, QuerySet, Subquery

from calculations.corrections import hash_for_reports
from calculations.documents import Json
from calculations.models import Run, SifState, Status
from reports.models import SifText
from sildata.core.models import Change
from sildata.operations.times import end_of
from sildata.plant.models import Sif

M = TypeVar("M", bound=Model)


def as_it_stood(rows: QuerySet[M], day: date | None, zone: tzinfo | None = None) -> list[M]:
    """Undoes, in memory, the logged changes to plain fields. What did not exist yet is left out."""
    found = {row.pk: row for row in rows}
    if day:
        plain = {field.name for field in rows.model._meta.fields if not field.is_relation}
        later = Change.objects.filter(
            kind=rows.model._meta.label_lower,
            object_id__in=rows.values("pk"),
            change_set__at__gte=end_of(day, zone),
        )
        for pk, created, values in later.order_by("-pk").values_list("object_id", "created", "values"):
            if created:
                found.pop(pk, None)
            elif pk in found:
                for name in plain & set(values):
                    setattr(found[pk], name, values[name][0])
    return list(found.values())


def sif_entries(sifs: QuerySet[Sif], day: date | None, zone: tzinfo | None = None) -> list[Json]:
    """Each SIF with its words and its status, in order of name. Only a current one has a run."""
    texts = {
        text.sif_id: text.words() for text in as_it_stood(SifText.objects.filter(sif__in=sifs), day, zone)
    }
    results = _results_on(sifs, end_of(day, zone)) if day else _results_now(sifs)
    unknown = _result(Status.STALE, ["It had not been calculated yet."])
    entries = (
        {
            "id": sif.pk,
            "name": sif.name,
            "description": sif.description or "",
            "retired": sif.retired,
            "text": texts.get(sif.pk, {}),
            **results.get(sif.pk, unknown),
        }
        for sif in as_it_stood(sifs, day, zone)
    )
    return sorted(entries, key=lambda entry: entry["name"])


def _result(status: str, problems: Iterable[str] = (), run: int | None = None, input_hash: str = "") -> Json:
    if status != Status.CURRENT:
        run, input_hash = None, ""
    return {"status": str(status), "problems": list(problems), "run": run, "input_hash": input_hash}


def _results_now(sifs: QuerySet[Sif]) -> dict[int, Json]:
    states = SifState.objects.filter(sif__in=sifs)
    return {
        pk: _result(status, problems or ["It is being recalculated."] * (status == Status.STALE), run, digest)
        for pk, status, problems, run, digest in states.values_list(
            "pk", "status", "problems", "run", hash_for_reports()
        )
    }


def _results_on(sifs: QuerySet[Sif], midnight: datetime) -> dict[int, Json]:
    until_then = Run.objects.filter(sif=OuterRef("pk"), created_at__lt=midnight).order_by("-number")
    latest = sifs.annotate(latest=Subquery(until_then.values("pk")[:1])).values("latest")
    results = {
        sif_id: _result(Status.CURRENT, run=pk, input_hash=digest)
        for sif_id, pk, digest in Run.objects.filter(pk__in=latest).values_list("sif", "pk", "input_hash")
    }
    # A change made by then that only a later run took in, or none has yet, had already voided the result.
    caught_up = Run.objects.filter(sif__in=sifs, created_at__gte=midnight, causes__at__lt=midnight)
    still_waiting = SifState.objects.filter(sif__in=sifs, waiting_causes__at__lt=midnight)
    for pk in {*caught_up.values_list("sif", flat=True), *still_waiting.values_list("sif", flat=True)}:
        results[pk] = _result(Status.STALE, ["Its inputs had changed, and no calculation had taken them in."])
    return results
