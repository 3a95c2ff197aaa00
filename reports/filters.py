import django_filters
from django.db.models import QuerySet
from django.forms import HiddenInput

from reports.models import Report, Status
from reports.models.reports import kinds
from reports.standing import overtaken
from sildata.core.filters import Named, Search
from sildata.plant.models import Plant


class ReportFilter(django_filters.FilterSet):
    q = Search("number", "sif__name", "plant__code")
    plant = Named("plant", Plant, "code", "Plant")
    kind = django_filters.ChoiceFilter(choices=lambda: list(kinds().items()), empty_label="Any kind")
    status = django_filters.ChoiceFilter(
        label="Status",
        choices=[*Status.choices, ("overtaken", "Issued, and overtaken")],
        empty_label="Any status",
        method="by_status",
    )
    sif = django_filters.CharFilter("sif__name", widget=HiddenInput)
    sha256 = django_filters.CharFilter("file__sha256", "iexact", widget=HiddenInput)

    def by_status(self, reports: QuerySet[Report], name: str, status: str) -> QuerySet[Report]:
        if status == "overtaken":
            return reports.filter(pk__in=overtaken(reports.filter(status=Status.ISSUED, superseded=False)))
        return reports.filter(status=status)
