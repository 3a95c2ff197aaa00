"""The results that an upgrade corrected: a list, and the notice that leads to it."""

from datetime import timedelta
from typing import Any

import django_tables2 as tables
from django.db.models import Count, Q
from django.http import HttpRequest
from django.utils import timezone

from calculations.corrections import corrections, listed_corrections, off_target
from calculations.filters import CorrectionFilter
from sildata.core.access import visible
from sildata.core.panels import panel
from sildata.core.tables import Table
from sildata.core.views.lists import ObjectList
from sildata.plant.models import Plant

# How long a correction that cost no target is announced.
ANNOUNCED_FOR = timedelta(days=30)


class CorrectionTable(Table):
    sif = tables.Column(
        "SIF", "run__sif", linkify=True, order_by="run__sif__name", attrs={"td": {"class": "key-cell"}}
    )
    plant = tables.Column("Plant", "run__sif__plant", linkify=True, order_by="run__sif__plant__code")
    lost_target = tables.TemplateColumn(
        template_name="calculations/corrections/target.html", verbose_name="Target"
    )
    changes = tables.TemplateColumn(
        template_name="calculations/corrections/figures.html",
        verbose_name="For the same input",
        orderable=False,
    )
    reasons = tables.TemplateColumn("{{ value|join:' ' }}", verbose_name="Why", orderable=False)

    class Meta(Table.Meta):
        order_by = ("-lost_target", "sif")


class CorrectionList(ObjectList):
    title = "Corrected results"
    template_name = "calculations/corrections/list.html"
    when_empty = "No upgrade of sildata has corrected a result of your plants."
    queryset = listed_corrections()
    filterset_class = CorrectionFilter
    table_class = CorrectionTable


@panel("waiting", "calculations/corrections/notice.html", order=10)
def notice(request: HttpRequest, plant: Plant | None) -> dict[str, Any] | None:
    rows = visible(request, corrections())
    counts = (rows.filter(run__sif__plant=plant) if plant else rows).aggregate(
        all=Count("pk"),
        lost=Count("pk", filter=off_target()),
        recent=Count("pk", filter=Q(run__created_at__gt=timezone.now() - ANNOUNCED_FOR)),
    )
    return {"counts": counts, "plant": plant} if counts["lost"] or counts["recent"] else None
