from typing import Any

from django import forms
from django.urls import reverse

from sildata.core.editing import Editor
from sildata.core.forms import FieldsForm, Lookup, NameInput
from sildata.library.models import Record
from sildata.plant import services
from sildata.plant.effects import retirement_effects
from sildata.plant.forms.confirmation import ConfirmingForm
from sildata.plant.forms.plants import InPlantForm
from sildata.plant.models import EquipmentGroup, Tag


def record_choice(**options: Any) -> forms.ModelChoiceField:
    details = "approved.equipment approved.maker approved.model"
    widget = Lookup(reverse("api-records-list"), "code", details)
    return forms.ModelChoiceField(Record.objects.all(), to_field_name="code", widget=widget, **options)


class TagForm(ConfirmingForm, InPlantForm):
    sections = {
        "Device": (
            "plant",
            "name",
            "description",
            "record",
            "equipment_group",
            "in_service",
            "prior_use_sil",
            "systematic_factor",
        ),
        "Proof testing": ("test_interval_h", "test_coverage", "first_test_h", "test_bypass_h"),
        "Partial testing and overhaul": ("partial_interval_h", "partial_coverage", "life_h"),
        "Repair and state": ("mttr_h", "mrt_h", "dd_trips", "retired"),
    }

    class Meta(FieldsForm.Meta):
        model = Tag
        fields = "__all__"

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        record = self.fields["record"]
        self.fields["record"] = record_choice(label=record.label, help_text=record.help_text, required=False)
        self.fields["equipment_group"] = forms.CharField(
            label="Equipment group",
            help_text="Like devices in like service, whose failures are counted together.",
            required=False,
            max_length=200,
            widget=NameInput(self.user.visible(EquipmentGroup.objects.all()).values_list("name", flat=True)),
        )
        if self.instance.pk:
            for name in ("record", "equipment_group"):
                self.initial[name] = str(getattr(self.instance, name) or "")

    def write(self, editor: Editor) -> Tag:
        tag = services.save_tag(editor, self.instance, self.values())
        self.confirm(retirement_effects(editor))
        return tag
