from typing import Any

from sildata.core.forms import EditForm, FieldsForm
from sildata.core.models import Role
from sildata.plant.models import Plant


class PlantForm(EditForm):
    class Meta(FieldsForm.Meta):
        model = Plant
        fields = ("code", "name", "method", "beta_table")


class InPlantForm(EditForm):
    """For what belongs to a plant: offers the plants that the user may edit, and picks the only one."""

    fixed = ("plant",)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["plant"]
        editable = [plant.pk for plant in field.queryset if self.user.holds(Role.ENGINEER, plant.pk)]
        field.queryset, field.empty_label = field.queryset.filter(pk__in=editable), "Choose…"
        if len(editable) == 1 and not self.initial.get("plant"):
            self.initial["plant"] = editable[0]
