import django_filters
import django_tables2 as tables
from django import forms
from django.apps import apps
from django.db.models import Prefetch, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.text import capfirst

from sildata.core.access import user_of
from sildata.core.filters import Id, Search
from sildata.core.models import Change, ChangeSet, Logged, Role, User, Via
from sildata.core.tables import Table
from sildata.core.views.lists import ObjectList

ACCOUNTS = ("core.user", "core.apitoken")


def visible_changes(user: User) -> QuerySet[Change]:
    # Not joined: thousands of entries can share a change set, and each would carry its reason.
    change_sets = Prefetch("change_set", ChangeSet.objects.select_related("user"))
    changes = user.visible(Change.objects.prefetch_related(change_sets))
    if not user.role:
        changes = _without_other_plants(changes, user)
    return changes if user.holds_everywhere(Role.ADMIN) else changes.exclude(kind__in=ACCOUNTS)


def _without_other_plants(changes: QuerySet[Change], user: User) -> QuerySet[Change]:
    """These kinds are filed under no plant, but tell of other plants and their people."""
    for model in apps.get_models():
        if hasattr(model, "used_in"):
            seen = user.visible(model._default_manager.all()).values("pk")
            changes = changes.filter(~Q(kind=model._meta.label_lower) | Q(object_id__in=seen))
    own = ChangeSet.objects.filter(user=user)
    return changes.filter(~Q(kind="operated.subscription") | Q(change_set__in=own))


def _kinds() -> list[tuple[str, str]]:
    logged = (model._meta for model in apps.get_models() if issubclass(model, Logged))
    return sorted(
        ((meta.label_lower, capfirst(str(meta.verbose_name))) for meta in logged), key=lambda kind: kind[1]
    )


def _day(lookup: str, label: str) -> django_filters.Filter:
    widget = forms.DateInput({"type": "date", "title": label})
    return django_filters.DateFilter("change_set__at", f"date__{lookup}", label=label, widget=widget)


class ChangeSearch(Search):
    def matching(self, word: str) -> Q:
        """Reads each reason once, however many entries share it."""
        change_sets = ChangeSet.objects.filter(Q(reason__icontains=word) | Q(user__username__icontains=word))
        return Q(change_set__in=change_sets) | super().matching(word)


class ChangeFilter(django_filters.FilterSet):
    q = ChangeSearch("label", "values")
    kind = django_filters.ChoiceFilter(label="Kind", choices=_kinds, empty_label="Anything")
    via = django_filters.ChoiceFilter(
        "change_set__via", label="Made by", choices=Via.choices, empty_label="Any way"
    )
    since = _day("gte", "From this day")
    until = _day("lte", "To this day")
    object_id = Id("object_id")
    plant_id = Id("plant_key")
    change_set = Id("change_set_id")


class ChangeTable(Table):
    when = tables.DateTimeColumn(
        verbose_name="When", accessor="change_set__at", order_by="pk", attrs={"td": {"class": "text-nowrap"}}
    )
    who = tables.Column("Who", accessor="change_set", order_by="change_set__user__username")
    label = tables.TemplateColumn("{{ record.kind_name|capfirst }} {{ value }}", verbose_name="What")
    values = tables.TemplateColumn(
        template_name="core/change_lines.html", verbose_name="Change", orderable=False
    )
    reason = tables.TemplateColumn(
        template_name="core/change_reason.html", verbose_name="Why", orderable=False
    )

    class Meta(Table.Meta):
        order_by = "-when"

    def before_render(self, request: HttpRequest) -> None:
        Change.prefetch_lines([row.record for row in self.paginated_rows])


class ChangeList(ObjectList):
    title = "Change log"
    when_empty = "Every change is listed here, with who made it, when and why."
    filterset_class = ChangeFilter
    table_class = ChangeTable

    def get_queryset(self) -> QuerySet:
        return visible_changes(user_of(self.request))


def change_page(request: HttpRequest, pk: int) -> HttpResponse:
    """One entry, with nothing shortened."""
    change = get_object_or_404(visible_changes(user_of(request)), pk=pk)
    return render(request, "core/change.html", {"record": change})
