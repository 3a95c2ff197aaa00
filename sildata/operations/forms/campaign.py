from collections.abc import Iterator, Sequence
from typing import Any

from django import forms

from sildata.operations.forms.events import in_plant
from sildata.operations.forms.times import PlantClockForm
from sildata.operations.models import Test
from sildata.plant.models import EquipmentGroup, Plant, Tag

# What all the tests of one form have in common.
SHARED = ("date", "time", "kind", "evidence")


class WhichTags(forms.Form):
    def __init__(self, *args: Any, plant: Plant, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        groups = EquipmentGroup.objects.filter(pk__in=plant.tags.values("equipment_group"))
        self.fields = {
            "sif": in_plant(plant, "sifs", label="Of a SIF", required=False),
            "equipment_group": forms.ModelChoiceField(
                groups, label="Of an equipment group", to_field_name="name", required=False, empty_label="Any"
            ),
            "tag": in_plant(plant, "tags", label="A single tag", required=False),
            "due": forms.BooleanField(label="Only those that are due", required=False),
        }


class CampaignForm(PlantClockForm):
    """No tag counts as tested unless it is marked."""

    date = forms.DateField()
    kind = forms.ChoiceField(choices=Test.Kind.choices)
    evidence = forms.CharField(
        required=False, widget=forms.Textarea, help_text=Test._meta.get_field("evidence").help_text
    )

    def __init__(self, *args: Any, plant: Plant, tags: Sequence[Tag], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.tags = tags
        for tag in tags:
            self.fields[f"tag{tag.pk}"] = forms.ChoiceField(choices=Test.Result.choices, required=False)
        self.use_clock(plant.zone)

    def shared_fields(self) -> list[forms.BoundField]:
        return self.with_passes(SHARED)

    def shared(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in SHARED}

    def rows(self) -> Iterator[tuple[Tag, forms.BoundField]]:
        return ((tag, self[f"tag{tag.pk}"]) for tag in self.tags)

    def results(self) -> dict[Tag, str]:
        return {tag: result for tag, field in self.rows() if (result := self.cleaned_data[field.name])}
