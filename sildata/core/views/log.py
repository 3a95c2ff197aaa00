import django_filters
import django_tables2 as tables
from django.forms import HiddenInput

from sildata.core.filters import Search
from sildata.core.models import Change, Via
from sildata.core.tables import Table
from sildata.core.views.lists import ObjectList


class ChangeFilter(django_filters.FilterSet):
    q = Search("label", "change_set__reason", "change_set__user__username")
    via = django_filters.ChoiceFilter(
        "change_set__via", label="Made by", choices=Via.choices, empty_label="Any way"
    )
    kind = django_filters.CharFilter(widget=HiddenInput)
    object_id = django_filters.NumberFilter(widget=HiddenInput)
    change_set = django_filters.NumberFilter("change_set_id", widget=HiddenInput)


class ChangeTable(Table):
    when = tables.DateTimeColumn(
        verbose_name="When", accessor="change_set__at", order_by="pk", attrs={"td": {"class": "text-nowrap"}}
    )
    who = tables.Column("Who", accessor="change_set", order_by="change_set__user__username")
    label = tables.TemplateColumn("{{ record.kind_name|capfirst }} {{ value }}", verbose_name="What")
    values = tables.TemplateColumn(
        template_name="core/change_lines.html", verbose_name="Change", orderable=False
    )
    reason = tables.Column("Why", accessor="change_set__reason", orderable=False)

    class Meta(Table.Meta):
        order_by = "-when"


class ChangeList(ObjectList):
    title = "Change log"
    when_empty = "Every change is listed here, with who made it, when and why."
    queryset = Change.objects.select_related("change_set__user")
    filterset_class = ChangeFilter
    table_class = ChangeTable
