from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet

from calculations.operated.models import LOST, STANDINGS, Operated
from sildata.core.display import MISSING, sci
from sildata.core.filters import Named, Search
from sildata.core.tables import Figure, Table
from sildata.operations.tables import pill
from sildata.plant.models import Plant


class OperatedFilter(django_filters.FilterSet):
    q = Search("sif__name", "sif__description")
    plant = Named("sif__plant", Plant, "code", "Plant")
    standing = django_filters.ChoiceFilter(
        choices=[
            ("lost", "Defeated or over its limit"),
            *((key, words[0]) for key, words in STANDINGS.items()),
        ],
        method="standing_is",
        label="Standing",
        empty_label="Any standing",
    )

    def standing_is(self, rows: QuerySet, name: str, value: str) -> QuerySet:
        return rows.filter(standing__in=LOST if value == "lost" else [value])


class Judged(Figure):
    def __init__(self, label: str, path: str) -> None:
        super().__init__(sci, label, accessor=f"current__{path}", orderable=False)

    def render(self, value: Any, record: Operated) -> str:  # type: ignore[override]
        return sci(value, record.result["limit"])


class OperatedTable(Table):
    sif = tables.TemplateColumn(
        template_name="operated/sif_cell.html", verbose_name="SIF", order_by="sif__name"
    )
    plant = tables.Column("Plant", accessor="sif__plant", order_by="sif__plant__code")
    standing = tables.Column("As operated", order_by=("urgency", "sif__name"))
    measure = tables.Column("Judged by", accessor="current__measure", orderable=False)
    limit = Judged("Limit", "limit")
    designed = Judged("Designed, whole period", "designed__whole")
    whole = Judged("Operated, whole period", "operated__whole")
    recent = Judged("Operated, latest test cycle", "operated__recent")
    today = Figure(sci, "PFD today", accessor="current__operated__pfd_now", orderable=False)

    class Meta(Table.Meta):
        order_by = "standing"

    def render_standing(self, record: Operated) -> str:
        return pill(record.tone, record.label)

    def render_measure(self, value: str) -> str:
        return {"pfd_avg": "PFDavg", "pfh": "PFH"}.get(value, MISSING)
