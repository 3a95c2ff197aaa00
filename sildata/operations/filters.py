from datetime import date

import django_filters
from django import forms
from django.db.models import Case, QuerySet, When
from django.db.models.functions import TruncDate

from sildata.core.filters import Id, Named, Search
from sildata.operations.models import Demand, DeviceChange, Failure, Test
from sildata.plant.models import EquipmentGroup, Plant
from sildata.plant.time_zones import zone_named

UNCLASSIFIED = "none"


def _yes_no(field: str, yes: str, no: str, either: str, lookup: str = "exact") -> django_filters.Filter:
    choices = [("", either), ("false", no), ("true", yes)]
    return django_filters.TypedChoiceFilter(
        field, lookup, choices=choices, coerce=lambda text: text == "true", label=either
    )


def _choice(choices: object, label: str, **options: object) -> django_filters.Filter:
    return django_filters.ChoiceFilter(
        choices=choices, label=label, empty_label=f"Any {label.lower()}", **options
    )


def _day(field: str, lookup: str) -> django_filters.Filter:
    return django_filters.DateFilter(field, lookup, widget=forms.HiddenInput)


class EventFilter(django_filters.FilterSet):
    q = Search("tag__name", "tag__description")
    plant = Named("tag__plant", Plant, "code", "Plant")
    equipment_group = Named("tag__equipment_group", EquipmentGroup, "name", "Equipment group")
    void = _yes_no("void", "Entered by mistake", "Without mistaken entries", "With mistaken entries")
    tag_id = Id("tag")
    since = _day("date", "gte")
    until = _day("date", "lte")


class TestFilter(EventFilter):
    kind = _choice(Test.Kind.choices, "Kind")
    result = _choice(Test.Result.choices, "Result")


class FailureFilter(EventFilter):
    q = Search("reference", "tag__name", "failure_mode", "description")
    failure_class = _choice(
        [(UNCLASSIFIED, "Not classified"), *Failure.Class.choices], "Class", method="classed"
    )

    def classed(self, failures: QuerySet, name: str, value: str) -> QuerySet:
        return failures.filter(failure_class="" if value == UNCLASSIFIED else value)


class QueueFilter(FailureFilter):
    failure_class = void = None


class BypassFilter(EventFilter):
    open = _yes_no("end", "Open", "Closed", "Open or closed", "isnull")
    since = django_filters.DateFilter(method="on_plant_days", widget=forms.HiddenInput)
    until = django_filters.DateFilter(method="on_plant_days", widget=forms.HiddenInput)

    def on_plant_days(self, bypasses: QuerySet, name: str, day: date) -> QuerySet:
        lookup = "day__gte" if name == "since" else "day__lte"
        days = [
            When(tag__plant__time_zone=zone, then=TruncDate("start", tzinfo=zone_named(zone)))
            for zone in set(Plant.objects.values_list("time_zone", flat=True))
        ]
        return bypasses.alias(day=Case(*days, default=TruncDate("start"))).filter(**{lookup: day})


class DeviceChangeFilter(EventFilter):
    kind = _choice(DeviceChange.Kind.choices, "Kind")


class DeferralFilter(EventFilter):
    state = _choice([("waiting", "Waits for approval"), ("approved", "Approved")], "State", method="in_state")

    def in_state(self, deferrals: QuerySet, name: str, value: str) -> QuerySet:
        return deferrals.filter(approved_by="") if value == "waiting" else deferrals.exclude(approved_by="")


class DemandFilter(EventFilter):
    q = Search("sif__name", "sif__description", "description")
    plant = Named("sif__plant", Plant, "code", "Plant")
    equipment_group = tag_id = None  # type: ignore[assignment]
    sif_id = Id("sif")
    kind = _choice(Demand.Kind.choices, "Kind")
