from typing import Any

from django.db.models import Model
from rest_framework import serializers

from sildata.core.api.base import ByName, EditSerializer, EditViewSet, Strict
from sildata.core.editing import Editor
from sildata.library.models import Record
from sildata.plant import filters, services
from sildata.plant.models import Group, Plant, Sif, Tag
from sildata.plant.structure import OPTIONS, GroupSpec, structures


def editable_fields(model: type[Model]) -> tuple[str, ...]:
    return (*(field.name for field in model._meta.fields if field.editable), "reason")


class PlantSerializer(EditSerializer):
    class Meta:
        model = Plant
        fields = editable_fields(Plant)


class TagSerializer(EditSerializer):
    fixed = ("plant",)

    plant = ByName("code", queryset=Plant.objects.all())
    record = ByName("code", queryset=Record.objects.all(), required=False, allow_null=True)
    equipment_group = serializers.CharField(required=False, allow_null=True, allow_blank=True, max_length=200)

    class Meta:
        model = Tag
        fields = editable_fields(Tag)

    def write(self, editor: Editor, instance: Tag, values: dict[str, Any]) -> None:
        services.save_tag(editor, instance, values)


class VotingGroupSerializer(Strict, serializers.ModelSerializer):
    channels = serializers.ListField(
        child=serializers.ListField(child=serializers.CharField(max_length=100)),
        help_text="Each channel lists what is in series in it: tags, or other groups of this SIF.",
    )

    class Meta:
        model = Group
        fields = ("name", "vote", "channels", *OPTIONS)

    def validate(self, attrs: dict[str, Any]) -> Any:
        # PATCH lets a nested object leave out anything, but groups are always replaced whole.
        if missing := [name for name in ("name", "vote", "channels") if name not in attrs]:
            raise serializers.ValidationError({name: ["This field is required."] for name in missing})
        return GroupSpec(channels=tuple(map(tuple, attrs.pop("channels"))), **attrs)


class GroupsSerializer(serializers.ListSerializer):
    def get_attribute(self, instance: Sif) -> list[GroupSpec]:
        # Read once for a whole page of SIFs.
        if "structures" not in self.context:
            shown: Any = self.root.instance
            self.context["structures"] = structures(  # type: ignore[index]
                sif.pk for sif in (shown if isinstance(shown, list) else [shown])
            )
        return self.context["structures"][instance.pk]


class SifSerializer(EditSerializer):
    fixed = ("plant",)

    plant = ByName("code", queryset=Plant.objects.all())
    groups = GroupsSerializer(
        child=VotingGroupSerializer(), required=False, help_text="Replaces all the SIF's groups."
    )

    class Meta:
        model = Sif
        fields: tuple[str, ...] = (*editable_fields(Sif), "groups")

    def write(self, editor: Editor, instance: Sif, values: dict[str, Any]) -> None:
        groups = values.pop("groups", None)
        editor.save(instance, values)
        if groups is not None:
            services.set_structures(editor, {instance: groups})


class PlantViewSet(EditViewSet):
    queryset = Plant.objects.all()
    serializer_class = PlantSerializer
    filterset_class = filters.PlantFilter
    ordering_fields = ("id", "code", "name")


class TagViewSet(EditViewSet):
    queryset = Tag.objects.select_related("plant", "record", "equipment_group")
    serializer_class = TagSerializer
    filterset_class = filters.TagFilter
    ordering_fields = ("id", "name", "test_interval_h", "test_coverage", "in_service")


# SIFs are served with their results, by `calculations.api`.
ROUTES = {"plants": PlantViewSet, "tags": TagViewSet}
