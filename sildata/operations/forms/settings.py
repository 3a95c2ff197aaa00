from typing import Any

from django import forms

from sildata.core.forms import EditForm, FieldsForm
from sildata.core.models import User
from sildata.operations.models import GroupSettings, PlantSettings
from sildata.plant.models import Plant


class PlantSettingsForm(EditForm):
    class Meta(FieldsForm.Meta):
        model = PlantSettings
        fields = ("grace", "records_from")


class GroupSettingsForm(EditForm):
    class Meta(FieldsForm.Meta):
        model = GroupSettings
        fields = ("conservative_rate_per_h",)


class ScopeForm(forms.Form):
    plant = forms.ModelChoiceField(Plant.objects.all(), to_field_name="code", required=False)
    as_of = forms.DateField(label="Up to", required=False, widget=forms.DateInput({"type": "date"}))

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["plant"]
        field.queryset = user.visible(field.queryset)
        field.empty_label = "All plants" if user.role else "All your plants"
