from typing import Any

from django.http import HttpRequest

from sildata.core.panels import panel
from sildata.plant.models import Plant, Sif


@panel("plant", "planning/plant_panel.html", order=61)
def plans_of_plant(request: HttpRequest, plant: Plant) -> dict[str, Any] | None:
    plans = plant.plans.select_related("requested_by").defer("result", "options")[:3]
    return {"plant": plant, "plans": plans} if plant.sifs.filter(retired=False).exists() else None


@panel("sif", "planning/sif_panel.html", order=6)
def intervals_of_sif(request: HttpRequest, sif: Sif) -> dict[str, Any] | None:
    return {"sif": sif} if sif.state.current_run and not sif.retired else None
