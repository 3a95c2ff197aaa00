"""The start page, the plants side by side, and each plant's dashboard."""

from collections import Counter
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.generic import TemplateView

from calculations import conditions
from calculations.conditions import CONDITIONS, Condition
from calculations.tables import SifTable
from calculations.views.lists import LiveResults
from sildata.core.access import visible, visible_or_404
from sildata.core.models import Change
from sildata.core.paging import keys_of, rows_with
from sildata.plant.models import Plant, Sif

MOST_ROWS = 25
ALWAYS_SHOWN = ("misses", "incomplete", "stale", "marginal", "meets")


def home(request: HttpRequest) -> HttpResponse:
    plants = visible(request, Plant)[:2]
    return redirect(plants[0] if len(plants) == 1 else "plants")


class Plants(LiveResults, TemplateView):
    template_name = "site/plants.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        counts = conditions.count_by_plant(visible(self.request, Sif))
        plants = [
            (plant, counts[plant.pk].total(), _tally(counts[plant.pk]))
            for plant in visible(self.request, Plant)
        ]
        return super().get_context_data(**kwargs) | {"plants": plants}


class Dashboard(LiveResults, TemplateView):
    template_name = "site/dashboard.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        plant = visible_or_404(self.request, Plant, pk=self.kwargs["pk"])
        counts = conditions.count_by_plant(plant.sifs.all())[plant.pk]
        pressing = conditions.listed_sifs().filter(plant=plant, retired=False).exclude(condition="meets")
        keys = keys_of(pressing.order_by("urgency", "state__run__margin", "name"))[:MOST_ROWS]
        rows = rows_with(pressing, list(keys))
        return super().get_context_data(**kwargs) | {
            "plant": plant,
            "tally": _tally(counts),
            "sif_count": counts.total(),
            "tag_count": plant.tags.filter(retired=False).count(),
            "table": SifTable(rows, orderable=False, exclude=("plant",), order_by=()) if rows else None,
            "not_shown": counts.total() - counts["meets"] - len(rows),
            "changes": Change.objects.filter(plant_key=plant.pk)
            .select_related("change_set__user")
            .order_by("-pk")[:5],
        }


def _tally(counts: Counter[str]) -> list[tuple[Condition, int]]:
    return [
        (condition, counts[key])
        for key, condition in CONDITIONS.items()
        if counts[key] or key in ALWAYS_SHOWN
    ]
