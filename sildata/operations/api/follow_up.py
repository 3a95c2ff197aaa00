from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import exceptions, serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from sildata.core.access import user_of, visible_or_404
from sildata.core.api.base import ByName, EditSerializer, ReadViewSet, Strict, valid
from sildata.core.api.single import Single
from sildata.core.editing import editing
from sildata.core.models import Via
from sildata.operations import services
from sildata.operations.api import figures
from sildata.operations.due import next_tests
from sildata.operations.findings import as_dict, repeaters, trend
from sildata.operations.models import Evidence, GroupSettings, PlantSettings
from sildata.operations.scope import Scope
from sildata.plant.models import EquipmentGroup, Plant


class ScopeSerializer(Strict):
    plant = ByName(
        "code", queryset=Plant.objects.all(), required=False, help_text="If left out, all of yours."
    )
    as_of = serializers.DateField(required=False, help_text="If left out, today.")


class PagedScopeSerializer(ScopeSerializer):
    page = serializers.IntegerField(required=False)
    page_size = serializers.IntegerField(required=False)


class ProposalSerializer(Strict):
    equipment_group = ByName("name", queryset=EquipmentGroup.objects.all())
    plant = ByName("code", queryset=Plant.objects.all(), required=False, help_text="If left out, all plants.")


def _scope(request: Request, serializer: type[ScopeSerializer]) -> Scope:
    asked = valid(serializer, request, request.query_params)
    return Scope(user_of(request), asked.get("plant"), asked.get("as_of"))


class Calculated(viewsets.GenericViewSet):
    """A list that is worked out on each request, and so is never stale."""

    filter_backends = []

    def rows(self, scope: Scope) -> list[Any]:
        raise NotImplementedError

    @extend_schema(parameters=[PagedScopeSerializer])
    def list(self, request: Request) -> Response:
        rows: Any = self.rows(_scope(request, PagedScopeSerializer))
        return self.get_paginated_response(self.get_serializer(self.paginate_queryset(rows), many=True).data)


class GroupViewSet(Calculated):
    """Each equipment group's experience, updated rate and advice. Rates are per hour."""

    serializer_class = figures.EquipmentGroupSerializer
    lookup_value_regex = r"\d+"

    def rows(self, scope: Scope) -> Any:
        return [as_dict(group) | {"id": group.pk} for group in scope.group_totals()]

    @extend_schema(
        parameters=[OpenApiParameter("id", int, "path"), ScopeSerializer],
        responses=figures.EquipmentGroupDetailSerializer,
    )
    def retrieve(self, request: Request, pk: str) -> Response:
        """With its failures year by year, and the tags that fail repeatedly."""
        named = visible_or_404(request, EquipmentGroup, pk=pk)
        if not (group := _scope(request, ScopeSerializer).group(named.pk)):
            raise exceptions.NotFound("The group has no tags here.")
        more = {"id": group.pk, "years": trend(group), "repeaters": repeaters(group)}
        return Response(figures.EquipmentGroupDetailSerializer(as_dict(group) | more).data)


class DueViewSet(Calculated):
    """Each tag's next proof test and partial test, the most pressing first."""

    serializer_class = figures.DueTestSerializer

    def rows(self, scope: Scope) -> Any:
        return next_tests(scope.histories.values()) if scope.as_of else scope.due_tests()


class CompanyRecordViewSet(ReadViewSet):
    """The records that were made from operating experience."""

    queryset = Evidence.objects.select_related("record", "equipment_group")
    serializer_class = figures.CompanyRecordSerializer
    ordering_fields = ("id",)

    @extend_schema(request=ProposalSerializer, responses={201: figures.CompanyRecordSerializer(many=True)})
    @action(detail=False, methods=["post"], pagination_class=None, filter_backends=[])
    def propose(self, request: Request) -> Response:
        """From a group's experience, send a draft for review for each record that its tags use."""
        asked, user = valid(ProposalSerializer, request, request.data), user_of(request)
        group = asked["equipment_group"]
        with editing(user, Via.API, f"Operating experience of {group}") as editor:
            drafts = services.propose_records(editor, Scope(user, asked.get("plant")), group.pk)
        made = self.get_queryset().filter(record__in=[draft.record_id for draft in drafts]).order_by("pk")
        return Response(self.get_serializer(made, many=True).data, status.HTTP_201_CREATED)


class FollowUpSettingsSerializer(EditSerializer):
    class Meta:
        model = PlantSettings
        fields = ("grace", "records_from", "reason")


class EquipmentGroupSettingsSerializer(EditSerializer):
    class Meta:
        model = GroupSettings
        fields = ("conservative_rate_per_h", "reason")


class FollowUpSettings(Single):
    """When the plant's tests are overdue, and from when its records count."""

    serializer_class, owner = FollowUpSettingsSerializer, "plant"


class EquipmentGroupSettings(Single):
    """How much the group's design rate weighs against its experience."""

    serializer_class, owner = EquipmentGroupSettingsSerializer, "equipment_group"
