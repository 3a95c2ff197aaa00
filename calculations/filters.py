import django_filters
from django.db.models import QuerySet
from django.forms import HiddenInput

from calculations.conditions import CONDITIONS
from calculations.models import Verdict
from sildata.core.fields import SILS
from sildata.core.filters import Id, Named, Search
from sildata.plant.filters import retired_filter
from sildata.plant.models import Group, Plant


class SifFilter(django_filters.FilterSet):
    q = Search("name", "description")
    plant = Named("plant", Plant, "code", "Plant")
    condition = django_filters.ChoiceFilter(
        label="Result", choices=[(key, c.label) for key, c in CONDITIONS.items()], empty_label="Any result"
    )
    target_sil = django_filters.ChoiceFilter(
        "sil_in_force", label="Target SIL", choices=list(SILS.items()), empty_label="Any target"
    )
    basis = django_filters.ChoiceFilter(
        label="Basis of the target",
        choices=[("assessed", "Assessed"), ("entered", "No assessment"), ("overridden", "Overridden")],
        empty_label="Any basis",
        method="on_basis",
    )
    retired = retired_filter()
    name = django_filters.CharFilter(widget=HiddenInput)
    record = django_filters.CharFilter(widget=HiddenInput, method="using_record")

    def using_record(self, sifs: QuerySet, name: str, code: str) -> QuerySet:
        return sifs.filter(pk__in=Group.objects.filter(members__tag__record__code=code).values("sif"))

    def on_basis(self, sifs: QuerySet, name: str, basis: str) -> QuerySet:
        sifs = sifs.filter(in_force__isnull=basis == "entered")
        return sifs.exclude(target_override="") if basis == "overridden" else sifs


class RunFilter(django_filters.FilterSet):
    plant = Named("sif__plant", Plant, "code", "Plant")
    sif = Id("sif_id")
    verdict = django_filters.ChoiceFilter(choices=Verdict.choices)


class CorrectionFilter(django_filters.FilterSet):
    q = Search("run__sif__name", "run__sif__description")
    plant = Named("run__sif__plant", Plant, "code", "Plant")
