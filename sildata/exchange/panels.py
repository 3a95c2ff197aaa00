from typing import Any

from django.http import HttpRequest

from sildata.core.access import user_of
from sildata.core.panels import panel
from sildata.plant.models import Plant
from sildata.plant.views import TagList


@panel("list", "exchange/list_actions.html")
def list_actions(request: HttpRequest, view: Any) -> dict[str, Any]:
    filters = request.GET.copy()
    filters.pop("page", None)
    export = filters.copy()
    export["list"] = request.path
    bulk = isinstance(view, TagList) and user_of(request).can_edit
    return {"export": export.urlencode(), "filters": filters.urlencode(), "bulk": bulk}


@panel("plant-actions", "exchange/plant_actions.html")
def plant_actions(request: HttpRequest, plant: Plant) -> dict[str, Any]:
    return {"plant": plant}
