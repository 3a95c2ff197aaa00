import django_filters
from django.db.models import Q, QuerySet

from sildata.core.filters import Named, Search
from sildata.library import queries
from sildata.library.models import EquipmentType, Record, Revision, Source
from sildata.library.tree import Tree

STATUSES = {
    "approved": ("Approved", ~Q(approved=None)),
    "draft": ("Has a draft", Q(latest__status="draft")),
    "in_review": ("In review", Q(latest__status="in_review")),
    "withdrawn": ("Withdrawn", Q(approved=None, latest__status="withdrawn")),
    "unchecked": ("No second check", Q(approved__approval__in=("self", "unchecked"))),
    "flagged": ("Flagged", Q(flags__0__isnull=False)),
}


class SourceFilter(django_filters.FilterSet):
    q = Search("code", "title", "publisher")
    kind = django_filters.ChoiceFilter(choices=Source.Kind.choices, empty_label="Any kind")


class AttachmentFilter(django_filters.FilterSet):
    source = Named("source", Source, "code", "Source")
    sha256 = django_filters.CharFilter()


class EquipmentTypeFilter(django_filters.FilterSet):
    q = Search("name")
    parent = Named("parent", EquipmentType, "name", "Wider type")


class RecordFilter(django_filters.FilterSet):
    q = Search("code", "latest__maker", "latest__model", "latest__equipment__name", "latest__source__code")
    equipment = Named("latest__equipment", EquipmentType, "name", "Equipment type")
    source = Named("latest__source", Source, "code", "Source")
    style = django_filters.ChoiceFilter(
        label="Style", choices=Revision.Style.choices, empty_label="Any style"
    )
    status = django_filters.ChoiceFilter(
        label="Status",
        choices=[*((key, label) for key, (label, _) in STATUSES.items()), ("due", "Due for review")],
        empty_label="Any status",
    )

    def filter_queryset(self, queryset: QuerySet) -> QuerySet:
        """By the revision that the list shows, and with the types below the one asked for."""
        asked = self.form.cleaned_data
        records = self.filters["q"].filter(queryset, asked.get("q", ""))
        if equipment := asked.get("equipment"):
            records = records.filter(queries.shown(equipment__in=Tree().branch(equipment.pk)))
        for name in ("source", "style"):
            if asked.get(name):
                records = records.filter(queries.shown(**{name: asked[name]}))
        if status := asked.get("status"):
            records = records.filter(queries.due() if status == "due" else STATUSES[status][1])
        return records


class RevisionFilter(django_filters.FilterSet):
    record = Named("record", Record, "code", "Record")
    status = django_filters.ChoiceFilter(choices=Revision.Status.choices)
