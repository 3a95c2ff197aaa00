import django_tables2 as tables

from sildata.core import display
from sildata.core.tables import Figure, Table


class TagTable(Table):
    name = tables.TemplateColumn(template_name="plant/name_cell.html", verbose_name="Tag")
    plant = tables.Column(linkify=True, order_by="plant__code")
    record = tables.TemplateColumn(
        template_name="plant/record_cell.html", verbose_name="Failure-rate record", order_by="record__code"
    )
    equipment_group = tables.Column("Equipment group", order_by="equipment_group__name")
    test_interval_h = Figure(display.duration, "Proof test every")
    test_coverage = Figure(display.percent, "Coverage")
    partial_interval_h = Figure(display.duration, "Partial test every")

    class Meta(Table.Meta):
        order_by = "name"
