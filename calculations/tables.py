from typing import Any

import django_tables2 as tables
from django.utils.html import format_html

from calculations.conditions import CONDITIONS
from sildata.core import display
from sildata.core.tables import Figure, Table
from sildata.plant.models import Sif
from sildata.plant.risk.in_force import target_of


def _row_class(record: Any) -> str:
    return "outdated" if record.condition == "stale" else ""


class SifTable(Table):
    """For `conditions.listed_sifs`. A stale SIF's figures are struck through."""

    name = tables.TemplateColumn(template_name="plant/name_cell.html", verbose_name="SIF")
    plant = tables.Column(linkify=True, order_by="plant__code")
    condition = tables.Column("Result", order_by=("urgency", "state__run__margin"))
    target_sil = tables.Column("Target", empty_values=(), order_by="sil_in_force")
    achieved = Figure(
        display.sil,
        "Achieved",
        accessor="state__shown_run__achieved_sil",
        order_by="state__run__achieved_sil",
    )
    measure = Figure(str, "PFDavg", accessor="state__shown_run", order_by="state__run__pfd_avg")
    margin = Figure(
        display.rounded, "Margin", accessor="state__shown_run__margin", order_by="state__run__margin"
    )
    trips = Figure(
        str, "Spurious trips/h", accessor="state__shown_run", order_by="state__run__spurious_trip_rate"
    )

    class Meta(Table.Meta):
        order_by = "name"
        row_attrs = {"class": _row_class}

    def render_condition(self, value: str, record: Sif) -> str:
        condition, problems = CONDITIONS[value], record.state.problems
        pill = '<span class="pill tone-{}">{}</span><small>{}</small>'
        return format_html(pill, condition.tone, condition.label, problems[0] if problems else "")

    def render_target_sil(self, record: Sif) -> str:
        target, origin = target_of(record)
        return format_html("{}<small>{}</small>", display.target(target), origin)

    def render_measure(self, value: Any, record: Sif) -> str:
        target, _ = target_of(record)
        if record.mode == "low_demand":
            return display.sci(value.pfd_avg, target.get("pfd"))
        return f"PFH {display.sci(value.pfh, target.get('pfh'))}/h"

    def render_margin(self, value: float) -> str:
        return f"× {display.rounded(value)}"

    def render_trips(self, value: Any, record: Sif) -> str:
        limit = target_of(record)[0].get("spurious_trip_rate")
        return "≥ " * value.spurious_trip_rate_is_lower_bound + display.sci(value.spurious_trip_rate, limit)
