"""Marks the SIFs that a change affects as stale, inside the change's own transaction."""

from collections.abc import Collection, Mapping
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import Model
from django.dispatch import receiver
from django.utils import timezone

from calculations.models import SifState, Status
from sildata.core.database import batches
from sildata.core.editing import changed
from sildata.core.models import ChangeSet, Role
from sildata.library.models import EquipmentType, Record, Source
from sildata.plant.models import Plant, Sif, Tag
from sildata.plant.risk.models import Assessment, RiskGraph, RiskMatrix

# A plant's settings that only some of its SIFs take up.
PLANT_SETTINGS = {"method": {"method": ""}, "beta_table": {"beta_scaling": "custom"}}
# For each model, the way to it from a SIF, and the fields that no run depends on.
# A field that is not listed counts as an input, so forgetting one can only cost a needless recalculation.
DEPENDENCIES: dict[type[Model], tuple[str, set[str]]] = {
    Plant: ("plant", {"code", "name", "time_zone", *PLANT_SETTINGS}),
    Sif: ("pk", {"description", "retired"}),
    Tag: ("groups__members__tag", {"description", "equipment_group", "in_service"}),
    Assessment: ("assessments", set()),
    RiskGraph: ("assessments__graph", set()),
    RiskMatrix: ("assessments__matrix", set()),
    Record: ("groups__members__tag__record", {"latest"}),
    Source: ("groups__members__tag__record__approved__source", {"url"}),
    EquipmentType: ("groups__members__tag__record__approved__equipment", {"parent"}),
}


Touched = Mapping[type[Any], Mapping[int, set[str]]]


def affected_sifs(touched: Touched) -> dict[int, int]:
    """The SIFs whose input an editor's writes may have changed, each with its plant."""
    affected: dict[int, int] = {}
    sifs = Sif.objects.order_by().values_list("pk", "plant")
    for model, (path, irrelevant) in DEPENDENCIES.items():
        keys = [pk for pk, fields in touched.get(model, {}).items() if fields - irrelevant]
        for batch in batches(keys):
            affected.update(sifs.filter(**{f"{path}__in": batch}))
    for pk, fields in touched.get(Plant, {}).items():
        for setting in fields & PLANT_SETTINGS.keys():
            affected.update(sifs.filter(plant=pk, **PLANT_SETTINGS[setting]))
    return affected


@receiver(changed)
def mark_affected(change_set: ChangeSet, touched: Touched, **_: Any) -> None:
    affected, user = affected_sifs(touched), change_set.user
    if user and not all(user.holds(Role.ENGINEER, plant_id) for plant_id in set(affected.values())):
        raise PermissionDenied("This would change results in a plant on which you lack the engineer role.")
    mark_stale(affected, change_set)


def mark_stale(sif_ids: Collection[int], cause: ChangeSet | None) -> None:
    """Call inside a write transaction."""
    SifState.objects.enqueue(sif_ids, status=Status.STALE, problems=[], stale_since=timezone.now())
    waiting = SifState.waiting_causes.through
    for batch in batches(sorted(sif_ids)) if cause else ():
        waiting.objects.bulk_create([waiting(sifstate_id=pk, changeset=cause) for pk in batch])
