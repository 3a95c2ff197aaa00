import hashlib
from copy import copy
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlencode

from sildata.core.editing import Editor
from sildata.core.forms import EditForm, FieldsForm, Lookup, NameInput
from sildata.library.models.content import TRIP_DIRECTIONS
from sildata.operations import classification, services
from sildata.operations.forms.times import SECOND_PASS, PlantClockForm
from sildata.operations.models import Bypass, Deferral, Demand, DeviceChange, Failure, Test
from sildata.operations.services.corrected_tests import FailureInQuestion
from sildata.operations.services.events import save_test
from sildata.operations.warnings import warnings_for
from sildata.plant.models import Plant


def in_plant(plant: Plant, what: str, **options: Any) -> forms.ModelChoiceField:
    """A choice among the plant's "tags" or "sifs", by name."""
    widget = Lookup(
        f"{reverse(f'api-{what}-list')}?{urlencode({'plant': plant.code})}", "name", "description"
    )
    return forms.ModelChoiceField(getattr(plant, what).all(), to_field_name="name", widget=widget, **options)


class EventForm(PlantClockForm, EditForm):
    def __init__(self, *args: Any, plant: Plant, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.plant, owner = plant, self.instance.owner_field
        # What the user must confirm before it is saved, and what they are told afterwards.
        self.warnings: list[str] = []
        self.notices: list[str] = []
        self.fields[owner] = in_plant(plant, f"{owner}s", label=self.fields[owner].label)
        for field in self.fields.values():
            if isinstance(field, forms.TypedChoiceField):
                blank = "Choose…" if field.required else "Not known yet"
                field.choices = [(key, label if key else blank) for key, label in field.choices]  # type: ignore[misc,union-attr]
        if self.instance.pk:
            self.initial[owner] = self.instance.owner.name
        else:
            del self.fields["void"]
            self.fields["reason"].label = "Note for the change log"
            self.initial.update(date=plant.today(), start=timezone.now().replace(second=0, microsecond=0))
        self.use_clock(plant.zone)

    def blocks(self) -> Any:
        for heading, names in (self.sections or {"": tuple(self._meta.fields or ())}).items():
            yield heading, self.with_passes(names)

    def values(self) -> dict[str, Any]:
        return {name: value for name, value in super().values().items() if not name.endswith(SECOND_PASS)}

    @property
    def confirmation(self) -> str:
        """A tick holds only for the warnings that it stood beside."""
        return hashlib.sha256("\n".join(self.warnings).encode()).hexdigest()[:16]

    def write(self, editor: Editor) -> Any:
        # On a copy: a save that is rolled back must leave no id or value on the page's instance.
        event = copy(self.instance)
        known = warnings_for([event])[event.pk] if event.pk else []
        self.save_event(editor, event)
        self.warnings = [text for text in warnings_for([event])[event.pk] if text not in known]
        if self.warnings and self.data.get("confirmed") != self.confirmation:
            raise ValidationError("Check the warning below. Correct the form, or confirm that it is right.")
        self.notices += self.first_passes()
        return event

    def save_event(self, editor: Editor, event: Any) -> None:
        services.save_event(editor, event, self.values())


class TestForm(EventForm):
    class Meta(FieldsForm.Meta):
        model = Test
        fields = ("tag", "date", "time", "kind", "result", "evidence", "void")

    # Why the page asks what becomes of the test's failure.
    failure_question = ""

    @property
    def failure_follows(self) -> bool | None:
        return {"yes": True, "no": False}.get(self.data.get("failure_follows", ""))

    def save_event(self, editor: Editor, event: Any) -> None:
        try:
            self.notices = save_test(editor, event, self.values(), self.failure_follows, ask=True)
        except FailureInQuestion as question:
            self.failure_question = str(question.message)
            raise ValidationError("Answer the question below.") from None


class FailureForm(EventForm):
    sections = {
        "What happened": ("tag", "reference", "date", "time", "restored", "description", "void"),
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
            *("tag", "reference", "date", "time", "restored", "description", "void"),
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

    def values(self) -> dict[str, Any]:
        values = super().values()
        values["reason"] = values.pop("why")
        return values


class DeviceChangeForm(EventForm):
    class Meta(FieldsForm.Meta):
        model = DeviceChange
        fields = ("tag", "kind", "date", "time", "returned", "note", "void")


class DeferralForm(EventForm):
    class Meta(FieldsForm.Meta):
        model = Deferral
        fields = ("tag", "kind", "date", "time", "until", "justification", "void")

    def save_event(self, editor: Editor, event: Any) -> None:
        services.save_deferral(editor, event, self.values())


class DemandForm(EventForm):
    class Meta(FieldsForm.Meta):
        model = Demand
        fields = ("sif", "date", "time", "kind", "outcome", "description", "void")
