import django_filters
from django.db.models import F, Q, QuerySet

from sildata.core.filters import Named, Search
from sildata.library.models import EquipmentType, Record, Revision, Source


class SourceFilter(django_filters.FilterSet):
    q = Search("code", "title", "publisher")
    kind = django_filters.ChoiceFilter(choices=Source.Kind.choices, empty_label="Any kind")


class RecordFilter(django_filters.FilterSet):
    q = Search("code", "latest__maker", "latest__model", "latest__equipment__name", "latest__source__code")
    equipment = Named("latest__equipment", EquipmentType, "name", "Equipment type")
    source = Named("latest__source", Source, "code", "Source")
    status = django_filters.ChoiceFilter(
        label="Status",
        choices=[("approved", "Approved"), ("draft", "Has a draft")],
        empty_label="Any status",
        method="by_status",
    )

    def by_status(self, records: QuerySet, name: str, status: str) -> QuerySet:
        if status == "approved":
            return records.exclude(approved=None)
        return records.filter(Q(approved=None) | ~Q(approved=F("latest")))


class RevisionFilter(django_filters.FilterSet):
    record = Named("record", Record, "code", "Record")
    status = django_filters.ChoiceFilter(choices=Revision.Status.choices)
