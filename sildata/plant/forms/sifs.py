"""The SIF editor: the SIF's own fields, and a form for each of its groups.

The page lists its groups' keys in `groups`, and each group its channels' keys in `<key>-channels`.
Adding or removing one changes only that list, so what was typed elsewhere stays where it is.
"""

from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.forms import Textarea
from django.forms.utils import ErrorDict
from django.http import QueryDict
from django.urls import reverse
from django.utils.http import urlencode

from calculations.engine import MAX_CHANNELS
from sildata.core.editing import Editor
from sildata.core.form_state import RowTable
from sildata.core.forms import FieldsForm
from sildata.plant import services
from sildata.plant.effects import retirement_effects
from sildata.plant.forms.confirmation import ConfirmingForm
from sildata.plant.forms.groups import GroupForm, GroupTable
from sildata.plant.forms.plants import InPlantForm
from sildata.plant.models import Sif
from sildata.plant.models.sifs import REQUIREMENTS
from sildata.plant.structure import GroupSpec, structures
from sildata.plant.structure_checks import MAX_GROUPS, StructureError

USUAL_GROUPS = [
    GroupSpec(name, "1oo1", ((),), role)
    for name, role in (("Sensors", "sensor"), ("Logic solver", "logic"), ("Final elements", "final"))
]


class SifForm(ConfirmingForm, InPlantForm):
    sections = {
        "Function": ("plant", "name", "description", "mode", "demand_rate_per_y", "mission_time_h"),
        "Target": ("target_sil", "target_pfd", "target_pfh", "target_spurious_trip_rate", "target_override"),
        "Safety requirements": REQUIREMENTS,
        "Calculation": ("method", "architecture_route", "beta_scaling", "repair_philosophy", "retired"),
    }

    class Meta(FieldsForm.Meta):
        model = Sif
        fields = "__all__"

    def __init__(self, *args: Any, original: Sif | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        method: Any = self.fields["method"]
        method.choices = [("", "As the plant"), *method.choices[1:]]
        for name in ("hazard", "safe_state", "target_override"):
            self.fields[name].widget = Textarea()
        self.original = original
        search = self._tag_search()
        if self.is_bound:
            data: Any = self.data
            self.groups = [
                GroupForm(_keys(data, f"{key}-channels", MAX_CHANNELS), search, prefix=key, data=data)
                for key in _keys(data, "groups", MAX_GROUPS)
            ]
        else:
            source = (original or self.instance).pk
            specs = (source and structures([source])[source]) or USUAL_GROUPS
            self.groups = [GroupForm.of(spec, str(key), search) for key, spec in enumerate(specs)]
        names = self._group_names()
        for group in self.groups:
            group.show_groups_as(names)

    def _group_names(self) -> dict[str, str]:
        """From what channels call each group to the name that it has now."""
        return {
            was: (group["name"].value() or "").strip() or was
            for group in self.groups
            if (was := group["was"].value())
        }

    def _tag_search(self) -> str:
        field: Any = self.fields["plant"]
        try:
            plant = field.clean(self["plant"].value())
        except ValidationError:
            return ""
        return f"{reverse('api-tags-list')}?{urlencode({'plant': plant.code, 'retired': 'false'})}"

    def row_tables(self) -> list[RowTable]:
        return [GroupTable("Group", self.groups, "{}")]

    def hide_errors(self) -> None:
        """A half-built form is not wrong yet."""
        for form in (self, *self.groups):
            form._errors = ErrorDict()  # type: ignore[attr-defined]

    def clean(self) -> None:
        if not all([group.is_valid() for group in self.groups]):  # noqa: C419 - every group must show its errors
            raise ValidationError("See the voting groups marked below.")

    def write(self, editor: Editor) -> Sif:
        renamed = {group.cleaned_data["was"]: group.cleaned_data["name"] for group in self.groups}
        sif = editor.save(self.instance, self.values())
        services.set_structures(editor, {sif: [group.spec(renamed) for group in self.groups]})
        if self.original:
            services.sif_copied.send(Sif, editor=editor, original=self.original, copy=sif)
        self.confirm(retirement_effects(editor))
        return sif

    def show_refusal(self, error: ValidationError) -> None:
        if not isinstance(error, StructureError):
            return super().show_refusal(error)
        self.add_error(None, "See the voting groups marked below.")
        for fault in error.faults:
            group = self.groups[fault.group]
            group.add_error(fault.field if fault.field in group.fields else NON_FIELD_ERRORS, fault.message)


def rearrange(posted: QueryDict) -> QueryDict:
    """The posted form after the step that `step` names: `add`, `remove <group>`, `add <group>`, and so on."""
    data = posted.copy()
    match data.get("step", "").split():
        case ["add"]:
            key = _add(data, "groups", MAX_GROUPS)
            data[f"{key}-channels"], data[f"{key}-vote"] = "0", "1oo1"
            data[f"{key}-was"] = f"(new group {key})"
        case ["remove", group]:
            _remove(data, "groups", group)
        case ["add", group]:
            _add(data, f"{group}-channels", MAX_CHANNELS)
        case ["remove", group, channel]:
            _remove(data, f"{group}-channels", channel)
            if len(data.getlist(f"{group}-channels")) == 1:
                data[f"{group}-vote"], data[f"{group}-beta"] = "1oo1", ""
    return data


def _keys(data: QueryDict, name: str, limit: int) -> list[str]:
    return [key for key in dict.fromkeys(data.getlist(name)) if key.isdecimal() and len(key) < 9][:limit]


def _add(data: QueryDict, name: str, limit: int) -> str:
    key = str(max(map(int, _keys(data, name, limit)), default=-1) + 1)
    data.appendlist(name, key)
    return key


def _remove(data: QueryDict, name: str, key: str) -> None:
    data.setlist(name, [other for other in data.getlist(name) if other != key])
