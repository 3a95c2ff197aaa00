import django_tables2 as tables
from django.utils.html import format_html

from sildata.core.tables import Figure, Table, key_column
from sildata.library.derivation.figures import short
from sildata.library.models import Record


class SourceTable(Table):
    code = key_column("Source")
    title = tables.Column()
    kind = tables.Column(accessor="get_kind_display", order_by="kind")
    publisher = tables.Column()
    edition = tables.Column()

    class Meta(Table.Meta):
        order_by = "code"


class RecordTable(Table):
    code = key_column("Record")
    equipment = tables.Column(
        "Equipment type", accessor="shown__equipment", order_by="latest__equipment__name"
    )
    device = tables.TemplateColumn(
        "{{ record.shown.maker }}<small>{{ record.shown.model }}</small>"
        "<small>{{ record.shown.application }}</small>",
        verbose_name="Maker and model",
        order_by=("latest__maker", "latest__model"),
    )
    lambda_du_per_h = Figure(short, "λDU per hour")
    source = tables.TemplateColumn(
        '{% include "library/source_link.html" with source=record.shown.source %}',
        verbose_name="Source",
        order_by="latest__source__code",
    )
    status = tables.TemplateColumn(template_name="library/record_status.html", order_by="latest__status")

    class Meta(Table.Meta):
        order_by = "code"

    def render_lambda_du_per_h(self, value: float, record: Record) -> str:
        fixed = record.shown and record.shown.figures.pfd_fixed
        return (
            format_html("{}<small>+ {} per demand</small>", short(value), short(fixed))
            if fixed
            else short(value)
        )


class DueTable(RecordTable):
    review_due = tables.DateColumn(verbose_name="Review by", accessor="approved__review_due")
    certificate = tables.Column("Certificate", accessor="approved__certificate")
    expiry = tables.DateColumn(verbose_name="Valid until", accessor="approved__certificate_expiry")

    class Meta(Table.Meta):
        exclude = ("lambda_du_per_h", "source")
        sequence = ("...", "status")
