from typing import Any

from django.http import HttpRequest

from calculations.operated.views.sifs import panel_context
from sildata.core.panels import panel
from sildata.plant.models import Plant

panel("sif", "operated/sif.html", order=20)(panel_context)
panel("sif-alarm", "operated/alarm.html")(panel_context)


@panel("plant", "operated/plant.html", order=20)
def follow_up_of_plant(request: HttpRequest, plant: Plant) -> dict[str, Any] | None:
    """Loaded after the page, since it adds up every tag."""
    return {"plant": plant} if plant.tags.exists() else None
