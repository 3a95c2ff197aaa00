from typing import Any

from sildata.core.forms import EditForm, FieldsForm, NameInput
from sildata.core.models import Role
from sildata.plant.models import Plant
from sildata.plant.time_zones import zone_named, zone_names


class PlantForm(EditForm):
    class Meta(FieldsForm.Meta):
        model = Plant
        fields = ("code", "name", "time_zone", "method", "beta_table")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field = self.fields["time_zone"]
        field.widget = NameInput(zone_names())
        field.widget.attrs["placeholder"] = str(zone_named(""))
        if self.instance.pk:
            field.help_text += " A change moves the clock times of recorded bypasses, but of no other event."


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
