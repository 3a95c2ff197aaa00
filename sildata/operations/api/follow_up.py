from typing import Any

from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from sildata.core.access import user_of
from sildata.core.api.base import ByName, EditSerializer, EditViewSet, ReadViewSet, Strict
from sildata.core.editing import editing
from sildata.core.models import Via
from sildata.operations import services
from sildata.operations.api import figures
from sildata.operations.due import next_tests
from sildata.operations.findings import as_dict
from sildata.operations.models import Evidence, GroupSettings, PlantSettings
from sildata.operations.scope import Scope
from sildata.plant.api import editable_fields
from sildata.plant.models import EquipmentGroup, Plant


class ScopeSerializer(Strict):
    plant = ByName(
        "code", queryset=Plant.objects.all(), required=False, help_text="If left out, all of yours."
    )
    as_of = serializers.DateField(required=False, help_text="If left out, today.")
    page = serializers.IntegerField(required=False)
    page_size = serializers.IntegerField(required=False)


class ProposalSerializer(Strict):
    equipment_group = ByName("name", queryset=EquipmentGroup.objects.all())
    plant = ByName("code", queryset=Plant.objects.all(), required=False, help_text="If left out, all plants.")


def _read(request: Request, serializer: type[Strict], data: Any) -> dict[str, Any]:
    asked = serializer(data=data, context={"request": request})
    asked.is_valid(raise_exception=True)
    return asked.validated_data


class Calculated(viewsets.GenericViewSet):
    """A list that is worked out on each request, and so is never stale."""

    filter_backends = []

    def rows(self, scope: Scope) -> list[Any]:
        raise NotImplementedError

    @extend_schema(parameters=[ScopeSerializer])
    def list(self, request: Request) -> Response:
        asked = _read(request, ScopeSerializer, request.query_params)
        rows: Any = self.rows(Scope(user_of(request), asked.get("plant"), asked.get("as_of")))
        return self.get_paginated_response(self.get_serializer(self.paginate_queryset(rows), many=True).data)


class GroupViewSet(Calculated):
    """Each equipment group's experience, updated rate and advice. Rates are per hour."""

    serializer_class = figures.ExperienceSerializer

    def rows(self, scope: Scope) -> Any:
        return [as_dict(group) for group in scope.groups()]


class DueViewSet(Calculated):
    """Each tag's next proof test and partial test, the most pressing first."""

    serializer_class = figures.DueSerializer

    def rows(self, scope: Scope) -> Any:
        return next_tests(scope.histories.values())


class EvidenceViewSet(ReadViewSet):
    """The records that were made from operating experience."""

    queryset = Evidence.objects.select_related("record", "equipment_group")
    serializer_class = figures.EvidenceSerializer
    ordering_fields = ("id",)

    @extend_schema(request=ProposalSerializer, responses={201: figures.EvidenceSerializer(many=True)})
    @action(detail=False, methods=["post"], pagination_class=None, filter_backends=[])
    def propose(self, request: Request) -> Response:
        """From a group's experience, send a draft for review for each record that its tags use."""
        asked, user = _read(request, ProposalSerializer, request.data), user_of(request)
        group = asked["equipment_group"]
        with editing(user, Via.API, f"Operating experience of {group}") as editor:
            drafts = services.propose_records(editor, Scope(user, asked.get("plant")), group.pk)
        made = self.get_queryset().filter(record__in=[draft.record_id for draft in drafts]).order_by("pk")
        return Response(self.get_serializer(made, many=True).data, status.HTTP_201_CREATED)

    @extend_schema(
        request=None, responses=inline_serializer("TagsMoved", {"tags": serializers.IntegerField()})
    )
    @action(detail=True, methods=["post"])
    def use(self, request: Request, pk: Any = None) -> Response:
        """Give the approved record to those of the group's tags that its approval did not move."""
        evidence = self.get_object()
        with self.editing(f"Operating experience of {evidence.equipment_group}") as editor:
            return Response({"tags": services.use_record(editor, evidence)})


class PlantSettingsSerializer(EditSerializer):
    fixed = ("plant",)

    plant = ByName("code", queryset=Plant.objects.all())

    class Meta:
        model = PlantSettings
        fields = editable_fields(PlantSettings)


class GroupSettingsSerializer(EditSerializer):
    fixed = ("equipment_group",)

    equipment_group = ByName("name", queryset=EquipmentGroup.objects.all())

    class Meta:
        model = GroupSettings
        fields = editable_fields(GroupSettings)


class PlantSettingsViewSet(EditViewSet):
    queryset = PlantSettings.objects.select_related("plant")
    serializer_class = PlantSettingsSerializer
    ordering_fields = ("id",)


class GroupSettingsViewSet(EditViewSet):
    queryset = GroupSettings.objects.select_related("equipment_group")
    serializer_class = GroupSettingsSerializer
    ordering_fields = ("id",)
