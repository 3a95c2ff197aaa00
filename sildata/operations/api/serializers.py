"""Events name their plant by its code, and their tag or SIF by its name."""

from typing import Any

from rest_framework import serializers

from sildata.core.api.base import ByName, EditSerializer, Strict
from sildata.core.editing import Editor
from sildata.operations import services
from sildata.operations.api.times import DayField, MomentField, TimeOfDayField, on_plant_clock
from sildata.operations.classification import suggestion_for
from sildata.operations.models import Bypass, Deferral, Demand, DeviceChange, Failure, Test
from sildata.operations.services.events import save_test
from sildata.operations.warnings import warnings_for
from sildata.plant.api import editable_fields
from sildata.plant.models import Plant


def _fields(model: Any, *more: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(("id", "plant", *editable_fields(model), "warnings", *more)))


def named_in(plant: Plant, owner: str, name: str, field: str = "") -> Any:
    if found := getattr(plant, f"{owner}s").filter(name=name).first():
        return found
    kind = "SIF" if owner == "sif" else owner
    raise serializers.ValidationError({field or owner: [f"Plant {plant} has no {kind} “{name}”."]})


class PlantOfEvent(ByName):
    def get_attribute(self, instance: Any) -> Plant:
        return instance.owner.plant


class EventSerializer(EditSerializer):
    plant = PlantOfEvent("code", queryset=Plant.objects.all())
    warnings = serializers.SerializerMethodField(
        help_text="What looks like a slip, and what became of a corrected test's failure."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        model: Any = self.Meta.model
        held, owner = self.instance.owner.plant if self.instance else None, model.owner_field
        plant = attrs.pop("plant", held)
        if held not in (None, plant):
            raise serializers.ValidationError({"plant": ["Cannot be changed."]})
        if owner in attrs:
            attrs[owner] = named_in(plant, owner, attrs[owner])
        on_plant_clock(attrs, plant, self.instance)
        return attrs

    def get_warnings(self, event: Any) -> list[str]:
        # Read once for a whole page of events.
        if "warnings" not in self.context:
            shown: Any = self.root.instance
            self.context["warnings"] = warnings_for(shown if isinstance(shown, list) else [shown])  # type: ignore[index]
        return [*self.context["warnings"][event.pk], *self.context.get("notices", ())]

    def write(self, editor: Editor, instance: Any, values: dict[str, Any]) -> None:
        services.save_event(editor, instance, values)


class TagEventSerializer(EventSerializer):
    tag = serializers.CharField(max_length=100)


class Dated(serializers.Serializer):
    date = DayField()
    time = TimeOfDayField()


class TestSerializer(Dated, TagEventSerializer):
    failure_follows = serializers.BooleanField(
        write_only=True,
        required=False,
        allow_null=True,
        help_text="When a failed test is corrected or voided: whether its failure goes with it. "
        "If left out, a failure that sildata raised follows, and one that you recorded stays.",
    )

    class Meta:
        model = Test
        fields = _fields(Test, "failure_follows")

    def write(self, editor: Editor, instance: Any, values: dict[str, Any]) -> None:
        follows = values.pop("failure_follows", None)
        self.context["notices"] = save_test(editor, instance, values, follows)  # type: ignore[index]


class CampaignSerializer(Dated, Strict):
    plant = ByName("code", queryset=Plant.objects.all())
    kind = serializers.RegexField(
        f"^({'|'.join(Test.Kind.values)})$",
        error_messages={"invalid": f"One of: {', '.join(Test.Kind.values)}."},
    )
    evidence = serializers.CharField(required=False, allow_blank=True, default="")
    passed = serializers.ListField(child=serializers.CharField(), default=list, max_length=1000)
    failed = serializers.ListField(child=serializers.CharField(), default=list, max_length=1000)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if both := sorted(set(attrs["passed"]) & set(attrs["failed"])):
            raise serializers.ValidationError({"failed": [f"Also listed as passed: {', '.join(both)}."]})
        on_plant_clock(attrs, attrs["plant"])
        attrs["results"] = {
            named_in(attrs["plant"], "tag", name, field): result
            for field, result in (("passed", "pass"), ("failed", "fail"))
            for name in attrs[field]
        }
        return attrs


class FailureSerializer(Dated, TagEventSerializer):
    suggested_class = serializers.SerializerMethodField(
        help_text="Never stored until you send it as the class."
    )

    class Meta:
        model = Failure
        fields = _fields(Failure, "suggested_class")
        read_only_fields = ("raised_by_test",)

    def get_suggested_class(self, failure: Failure) -> str:
        return suggestion_for(failure).failure_class

    def write(self, editor: Editor, instance: Any, values: dict[str, Any]) -> None:
        super().write(editor, instance, values if instance.pk else values | {"plant": values["tag"].plant})


class BypassSerializer(TagEventSerializer):
    start = MomentField(help_text="In the plant's time zone, unless it has an offset.")
    end = MomentField(required=False, allow_null=True, help_text="Empty while the bypass is open.")
    reason = serializers.CharField(
        required=False, allow_blank=True, help_text="Why the tag is bypassed. It also goes in the change log."
    )

    class Meta:
        model = Bypass
        fields = _fields(Bypass)

    def write(self, editor: Editor, instance: Any, values: dict[str, Any]) -> None:
        given = {"reason": editor.reason} if "reason" in self.validated_data else {}
        super().write(editor, instance, values | given)


class DeviceChangeSerializer(Dated, TagEventSerializer):
    class Meta:
        model = DeviceChange
        fields = _fields(DeviceChange)


class DeferralSerializer(Dated, TagEventSerializer):
    class Meta:
        model = Deferral
        fields = _fields(Deferral)
        read_only_fields = ("approved_by",)

    def write(self, editor: Editor, instance: Any, values: dict[str, Any]) -> None:
        services.save_deferral(editor, instance, values)


class DemandSerializer(Dated, EventSerializer):
    sif = serializers.CharField(max_length=100)

    class Meta:
        model = Demand
        fields = _fields(Demand)
