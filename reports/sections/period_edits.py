"""The logged edits that bear on a follow-up report, to tell its reader what has overtaken it."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.text import capfirst

from calculations.presentation.differences import Difference
from reports.sections.period import Period
from sildata.core.models import Change
from sildata.library.models import Record
from sildata.operations.models import Bypass, Demand, PlantSettings
from sildata.operations.models.events import TAG_EVENTS
from sildata.operations.times import end_of
from sildata.plant.models import Sif, Tag

EVENTS = {model._meta.label_lower: model for model in (*TAG_EVENTS, Demand)}
# The report neither prints these nor works anything out from them.
UNUSED = {Tag: {"description"}, Sif: {"description"}, Record: {"latest"}, PlantSettings: set[str]()}


def edits_since(period: Period, made_at: datetime) -> Iterator[Difference]:
    """In the order in which they were made."""
    unused = {model._meta.label_lower: fields for model, fields in UNUSED.items()}
    records = Q(kind=Record._meta.label_lower, object_id__in=period.plant.tags.values("record"))
    later = Change.objects.filter(
        Q(plant_key=period.plant.pk, kind__in=[*EVENTS, *unused]) | records, change_set__at__gt=made_at
    )
    events = {kind: _events_by_then(model, later.filter(kind=kind), period) for kind, model in EVENTS.items()}
    for change in later.order_by("pk").iterator():
        if change.kind in events and change.object_id not in events[change.kind]:
            continue
        subject = f"{capfirst(change.kind_name)} {change.label}"
        if change.created:
            yield Difference(subject, "", "", "added")
        elif set(change.values) - unused.get(change.kind, set()):
            yield from (Difference(subject, *line) for line in change.short_lines())


def _events_by_then(model: Any, changes: QuerySet[Change], period: Period) -> set[int]:
    """Those that began by the period's end, or did so before a correction."""
    midnight = end_of(period.until, period.plant.zone)
    began = {"start__lt": midnight} if model is Bypass else {"date__lte": period.until}
    found = set(
        model.objects.filter(pk__in=changes.values("object_id"), **began).values_list("pk", flat=True)
    )
    for change in changes.filter(created=False, values__has_key=model.begins):
        before = datetime.fromisoformat(change.values[model.begins][0])
        if before < midnight if model is Bypass else before.date() <= period.until:
            found.add(change.object_id)
    return found
