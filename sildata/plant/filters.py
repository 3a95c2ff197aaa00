import django_filters
from django.db.models import QuerySet
from django.forms import HiddenInput

from sildata.core.filters import Id, Named, Search
from sildata.library.models import Record
from sildata.plant.models import EquipmentGroup, Plant, Tag


def retired_filter() -> django_filters.Filter:
    choices = [("false", "In use"), ("true", "Retired")]
    return django_filters.TypedChoiceFilter(
        choices=[*choices, ("", "In use or retired")], coerce=lambda text: text == "true", label="State"
    )


class PlantFilter(django_filters.FilterSet):
    q = Search("code", "name")


class TagFilter(django_filters.FilterSet):
    q = Search("name", "description", "record__code", "equipment_group__name")
    plant = Named("plant", Plant, "code", "Plant")
    equipment_group = Named("equipment_group", EquipmentGroup, "name", "Equipment group")
    record = Named("record", Record, "code", "Record")
    approved_record = django_filters.ChoiceFilter(
        label="Approved record",
        choices=[("true", "With an approved record"), ("false", "With no approved record")],
        empty_label="Approved record or not",
        method="with_approved_record",
    )
    retired = retired_filter()
    name = django_filters.CharFilter(widget=HiddenInput)
    sif = Id("memberships__group__sif", method="of_sif")

    def with_approved_record(self, tags: QuerySet, name: str, value: str) -> QuerySet:
        return tags.filter(record__approved__isnull=value == "false")

    def of_sif(self, tags: QuerySet, name: str, sif_id: int) -> QuerySet:
        return tags.filter(pk__in=Tag.objects.filter(memberships__group__sif=sif_id))
