"""Events name their plant by its code, and their tag or SIF by its name."""

from typing import Any

from rest_framework import serializers

from sildata.core.api.base import ByName, EditSerializer, Strict
from sildata.core.editing import Editor
from sildata.operations import services
from sildata.operations.classification import suggestion_for
from sildata.operations.models import Bypass, Deferral, Demand, DeviceChange, Failure, Test
from sildata.plant.api import editable_fields
from sildata.plant.models import Plant


def _fields(model: Any, *more: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(("id", "plant", *editable_fields(model), *more)))


def named_in(plant: Plant, owner: str, name: str, field: str = "") -> Any:
    if found := getattr(plant, f"{owner}s").filter(name=name).first():
        return found
    kind = "SIF" if owner == "sif" else owner
    raise serializers.ValidationError({field or owner: [f"Plant {plant} has no {kind} “{name}”."]})


class PlantOfEvent(ByName):
    def get_attribute(self, instance: Any) -> Plant:
        return (instance.sif if isinstance(instance, Demand) else instance.tag).plant


class EventSerializer(EditSerializer):
    owner = "tag"

    plant = PlantOfEvent("code", queryset=Plant.objects.all())

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        held = getattr(self.instance, self.owner).plant if self.instance else None
        plant = attrs.pop("plant", held)
        if held not in (None, plant):
            raise serializers.ValidationError({"plant": ["Cannot be changed."]})
        if self.owner in attrs:
            attrs[self.owner] = named_in(plant, self.owner, attrs[self.owner])
        return attrs

    def write(self, editor: Editor, instance: Any, values: dict[str, Any]) -> None:
        services.save_event(editor, instance, values)


class TagEventSerializer(EventSerializer):
    tag = serializers.CharField(max_length=100)


class TestSerializer(TagEventSerializer):
    class Meta:
        model = Test
        fields = _fields(Test)


class CampaignSerializer(Strict):
    plant = ByName("code", queryset=Plant.objects.all())
    date = serializers.DateField()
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
        attrs["results"] = {
            named_in(attrs["plant"], "tag", name, field): result
            for field, result in (("passed", "pass"), ("failed", "fail"))
            for name in attrs[field]
        }
        return attrs


class FailureSerializer(TagEventSerializer):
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
    reason = serializers.CharField(
        required=False, allow_blank=True, help_text="Why the tag is bypassed. It also goes in the change log."
    )

    class Meta:
        model = Bypass
        fields = _fields(Bypass)

    def write(self, editor: Editor, instance: Any, values: dict[str, Any]) -> None:
        given = {"reason": editor.reason} if "reason" in self.validated_data else {}
        super().write(editor, instance, values | given)


class DeviceChangeSerializer(TagEventSerializer):
    class Meta:
        model = DeviceChange
        fields = _fields(DeviceChange)


class DeferralSerializer(TagEventSerializer):
    class Meta:
        model = Deferral
        fields = _fields(Deferral)
        read_only_fields = ("approved_by",)

    def write(self, editor: Editor, instance: Any, values: dict[str, Any]) -> None:
        services.save_deferral(editor, instance, values)


class DemandSerializer(EventSerializer):
    owner = "sif"

    sif = serializers.CharField(max_length=100)

    class Meta:
        model = Demand
        fields = _fields(Demand)
