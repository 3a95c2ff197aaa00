from typing import Any

from django.db.models import Count
from django.http import HttpRequest

from sildata.core.panels import panel
from sildata.plant.models import Plant, Sif
from sildata.plant.risk import requirements
from sildata.plant.risk.derivation import derivations
from sildata.plant.risk.models import Assessment, Kind, TargetInForce


@panel("sif", "risk/sif_panel.html", order=5)
def target_of_sif(request: HttpRequest, sif: Sif) -> dict[str, Any]:
    stated = requirements.stated(sif)
    return {
        "sif": sif,
        "derived": derivations([sif])[sif.pk].record,
        "retired": sif.assessments.filter(retired=True),
        "requirements": requirements.requirement_rows(stated) if stated else None,
    }


@panel("sif-copy", "risk/copied.html")
def copied_assessments(request: HttpRequest, sif: Sif) -> dict[str, Any] | None:
    assessments = sif.assessments.filter(retired=False)
    return {"sif": sif, "assessments": assessments} if assessments else None


@panel("plant", "risk/plant_panel.html", order=60)
def targets_of_plant(request: HttpRequest, plant: Plant) -> dict[str, Any] | None:
    if not (total := plant.sifs.filter(retired=False).count()):
        return None
    in_use = Assessment.objects.filter(sif__plant=plant, sif__retired=False, retired=False)
    counts = dict(in_use.order_by().values_list("kind").annotate(Count("pk")))
    assessed = TargetInForce.objects.filter(sif__plant=plant, sif__retired=False)
    return {
        "plant": plant,
        "total": total,
        "assessed": assessed.count(),
        "kinds": [(kind.label, counts[kind]) for kind in Kind if kind in counts],
        "overridden": assessed.exclude(sif__target_override="").count(),
    }
