from typing import Any

from django import forms
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlencode

from sildata.core.editing import Editor
from sildata.core.forms import EditForm, FieldsForm, Lookup, NameInput
from sildata.library.models.content import TRIP_DIRECTIONS
from sildata.operations import classification, services
from sildata.operations.models import Bypass, Deferral, Demand, DeviceChange, Failure, Test
from sildata.plant.models import Plant


def in_plant(plant: Plant, what: str, **options: Any) -> forms.ModelChoiceField:
    """A choice among the plant's "tags" or "sifs", by name."""
    widget = Lookup(
        f"{reverse(f'api-{what}-list')}?{urlencode({'plant': plant.code})}", "name", "description"
    )
    return forms.ModelChoiceField(getattr(plant, what).all(), to_field_name="name", widget=widget, **options)


class EventForm(EditForm):
    owner = "tag"

    def __init__(self, *args: Any, plant: Plant, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.plant = plant
        self.fields[self.owner] = in_plant(plant, f"{self.owner}s", label=self.fields[self.owner].label)
        for field in self.fields.values():
            if isinstance(field, forms.DateTimeField):
                field.widget = forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M")
            elif isinstance(field, forms.TypedChoiceField):
                blank = "Choose…" if field.required else "Not known yet"
                field.choices = [(key, label if key else blank) for key, label in field.choices]  # type: ignore[misc,union-attr]
        if self.instance.pk:
            self.initial[self.owner] = getattr(self.instance, self.owner).name
        else:
            del self.fields["void"]
            self.fields["reason"].label = "Note for the change log"
            now = timezone.localtime()
            self.initial.update(date=now.date(), start=now.replace(second=0, microsecond=0))

    def blocks(self) -> Any:
        for heading, names in (self.sections or {"": tuple(self._meta.fields or ())}).items():
            yield heading, [self[name] for name in names if name in self.fields]

    def write(self, editor: Editor) -> Any:
        return services.save_event(editor, self.instance, self.values())


class TestForm(EventForm):
    class Meta(FieldsForm.Meta):
        model = Test
        fields = ("tag", "date", "kind", "result", "evidence", "void")


class FailureForm(EventForm):
    sections = {
        "What happened": ("tag", "reference", "date", "restored", "description", "void"),
        "Classification": (
            "failure_mode",
            "detection",
            "direction",
            "cause",
            "common_cause",
            "failure_class",
        ),
    }

    direction = forms.ChoiceField(
        label="Safe direction",
        choices=[("", "Not known"), *TRIP_DIRECTIONS.items()],
        required=False,
        help_text="Taken from the tag's record. It only steers the suggestion.",
    )

    class Meta(FieldsForm.Meta):
        model = Failure
        fields = (
            *("tag", "reference", "date", "restored", "description", "void"),
            *("failure_mode", "detection", "cause", "common_cause", "failure_class"),
        )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        modes = {"": "Not known yet"} | {
            code: f"{code}: {text}" for code, text in classification.MODES.items()
        }
        modes |= {"OTH": "OTH: Other"}
        modes.setdefault(self.instance.failure_mode, self.instance.failure_mode)
        self.fields["failure_mode"] = forms.ChoiceField(label="Failure mode", choices=modes, required=False)
        self.fields["detection"].widget = NameInput(classification.DETECTIONS)
        if self.instance.pk:
            self.initial["direction"] = classification.safe_direction(self.instance)

    def values(self) -> dict[str, Any]:
        return {name: v for name, v in super().values().items() if name != "direction"} | {
            "plant": self.plant
        }


class BypassForm(EventForm):
    # A bypass's own reason has the name of the change log's.
    why = forms.CharField(label="Reason for the bypass", required=False, widget=forms.Textarea)
    sections = {"": ("tag", "start", "end", "why", "void")}

    class Meta(FieldsForm.Meta):
        model = Bypass
        fields = ("tag", "start", "end", "void")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["why"] = self.instance.reason
        self.fields["start"].help_text = f"In the site's time zone, {timezone.get_current_timezone_name()}."

    def values(self) -> dict[str, Any]:
        values = super().values()
        values["reason"] = values.pop("why")
        for name in ("start", "end"):
            # The page shows no seconds, and that is no correction.
            if (held := getattr(self.instance, name)) and held.replace(second=0, microsecond=0) == values[
                name
            ]:
                del values[name]
        return values


class DeviceChangeForm(EventForm):
    class Meta(FieldsForm.Meta):
        model = DeviceChange
        fields = ("tag", "kind", "date", "returned", "note", "void")


class DeferralForm(EventForm):
    class Meta(FieldsForm.Meta):
        model = Deferral
        fields = ("tag", "kind", "date", "until", "justification", "void")

    def write(self, editor: Editor) -> Any:
        return services.save_deferral(editor, self.instance, self.values())


class DemandForm(EventForm):
    owner = "sif"

    class Meta(FieldsForm.Meta):
        model = Demand
        fields = ("sif", "date", "kind", "outcome", "description", "void")
