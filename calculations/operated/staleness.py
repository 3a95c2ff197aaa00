"""Marks as-operated results as stale, inside the transaction of the change that overtakes them."""

from collections.abc import Collection
from typing import Any

from django.dispatch import receiver

from calculations.operated.models import Operated
from calculations.staleness import Touched, affected_sifs
from sildata.core.database import batches
from sildata.core.editing import changed
from sildata.core.models import Change, ChangeSet
from sildata.operations.models import Bypass, Deferral, Demand, DeviceChange, Failure, PlantSettings, Test
from sildata.plant.models import Member, Sif, Tag


@receiver(changed)
def mark_affected(change_set: ChangeSet, touched: Touched, **_: Any) -> None:
    sifs = set(affected_sifs(touched)) | {
        pk for pk, fields in touched.get(Sif, {}).items() if "retired" in fields
    }
    tags = {pk for pk, fields in touched.get(Tag, {}).items() if "in_service" in fields}
    for model in (Test, Failure, Bypass, DeviceChange, Deferral):
        tags |= _owners(model, Tag, change_set, touched)
    for batch in batches(tags):
        sifs.update(Member.objects.filter(tag__in=batch).values_list("group__sif", flat=True))
    if plants := touched.get(PlantSettings):
        sifs.update(Sif.objects.filter(plant__follow_up__in=list(plants)).values_list("pk", flat=True))
    mark_stale(sifs | _owners(Demand, Sif, change_set, touched))


def _owners(model: Any, owner: Any, change_set: ChangeSet, touched: Touched) -> set[int]:
    """The tags or SIFs that the touched events belong to, and those that a correction took them from."""
    name, found = owner._meta.model_name, set()
    if not touched.get(model):
        return set()
    for batch in batches(touched[model]):
        found.update(model.objects.filter(pk__in=batch).values_list(name, flat=True))
    corrections = Change.objects.filter(change_set=change_set, kind=model._meta.label_lower, created=False)
    for plant_id, values in corrections.filter(values__has_key=name).values_list("plant_key", "values"):
        found.update(owner.objects.filter(plant=plant_id, name=values[name][0]).values_list("pk", flat=True))
    return found


def mark_stale(sif_ids: Collection[int]) -> None:
    """Call inside a write transaction."""
    Operated.objects.enqueue(sif_ids, waits=True)
