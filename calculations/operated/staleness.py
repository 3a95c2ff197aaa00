"""Marks as-operated results as stale, inside the transaction of the change that overtakes them."""

from collections.abc import Collection
from typing import Any

from django.dispatch import receiver

from calculations.operated.models import Operated
from calculations.staleness import Touched, affected_sifs
from sildata.core.database import batches
from sildata.core.editing import changed
from sildata.core.models import ChangeSet
from sildata.operations.models import Demand, PlantSettings
from sildata.operations.tallying import owners, plants_with_new_zone, tags_with_events
from sildata.plant.models import Member, Sif, Tag


@receiver(changed)
def mark_affected(change_set: ChangeSet, touched: Touched, **_: Any) -> None:
    sifs = set(affected_sifs(touched)) | {
        pk for pk, fields in touched.get(Sif, {}).items() if "retired" in fields
    }
    tags = {pk for pk, fields in touched.get(Tag, {}).items() if "in_service" in fields}
    for batch in batches(tags | tags_with_events(change_set, touched)):
        sifs.update(Member.objects.filter(tag__in=batch).values_list("group__sif", flat=True))
    if plants := touched.get(PlantSettings):
        sifs.update(Sif.objects.filter(plant__follow_up__in=list(plants)).values_list("pk", flat=True))
    if moved := plants_with_new_zone(touched):
        sifs.update(Sif.objects.filter(plant__in=moved).values_list("pk", flat=True))
    mark_stale(sifs | owners(Demand, Sif, change_set, touched))


def mark_stale(sif_ids: Collection[int]) -> None:
    """Call inside a write transaction."""
    Operated.objects.enqueue(sif_ids, waits=True)
