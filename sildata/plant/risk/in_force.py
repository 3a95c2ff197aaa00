"""Keeps the lists' copy of each target in step, inside the transaction that changes it."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.dispatch import receiver

from sildata.core.database import BATCH, batches, write_transaction
from sildata.core.editing import changed
from sildata.plant.models import Sif
from sildata.plant.risk.derivation import derivations
from sildata.plant.risk.models import Assessment, RiskGraph, RiskMatrix, TargetInForce

WAYS = {Sif: "sif", Assessment: "pk", RiskGraph: "graph", RiskMatrix: "matrix"}


@receiver(changed)
def rewrite(touched: Mapping[Any, Mapping[int, set[str]]], **_: Any) -> None:
    sif_ids: set[int] = set()
    for model, way in WAYS.items():
        for keys in batches(touched.get(model, {})):
            sif_ids.update(Assessment.objects.filter(**{f"{way}__in": keys}).values_list("sif", flat=True))
    _store(sif_ids)


def rebuild_targets() -> None:
    """Work out every stored target again, as a new version of the engine needs. Safe to repeat."""
    with write_transaction():
        # Assessments are never deleted, so this covers every SIF that has a stored target.
        _store(set(Assessment.objects.values_list("sif", flat=True)))


def _store(sif_ids: Iterable[int]) -> None:
    for ids in batches(sif_ids):
        TargetInForce.objects.filter(sif__in=ids).delete()
        rows = [
            TargetInForce(sif_id=pk, sil=target.get("sil"), target=target, origin=each.record["origin"])
            for pk, each in derivations(list(Sif.objects.filter(pk__in=ids))).items()
            for target in [{} if each.problems else each.target]
            if each.record
        ]
        TargetInForce.objects.bulk_create(rows, BATCH)


def target_of(sif: Sif) -> tuple[dict[str, float], str]:
    """The target in force, and where it comes from if the SIF has assessments."""
    row = getattr(sif, "in_force", None)
    return (row.target, row.origin) if row else (sif.target(), "")
