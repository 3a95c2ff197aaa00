from functools import partial
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view, inline_serializer
from rest_framework import permissions, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.impact import preview
from calculations.impact_api import PreviewedSerializer, PreviewSerializer, make
from calculations.operated.models import STANDINGS, Operated, Subscription
from calculations.operated.results import Inputs, updated_rates
from calculations.operated.tables import OperatedFilter
from sildata.core.access import user_of
from sildata.core.api.base import EditSerializer, ReadViewSet, valid
from sildata.core.api.single import Single
from sildata.core.models import User
from sildata.operations.api import follow_up
from sildata.operations.services import use_record

SIF_ID = OpenApiParameter("id", int, "path", description="The SIF's.")


class AsOperatedSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="pk", help_text="The SIF's.")
    plant = serializers.CharField(source="sif.plant.code")
    sif = serializers.CharField(source="sif.name")
    standing = serializers.CharField(help_text=f"One of: {', '.join(STANDINGS)}.")
    result = serializers.DictField(source="current", help_text="Empty while it is stale.")


@extend_schema_view(retrieve=extend_schema(parameters=[SIF_ID]))
class OperatedViewSet(ReadViewSet):
    """Each SIF with the tests that were recorded, its bypasses and its known outages."""

    queryset = Operated.objects.all()
    serializer_class = AsOperatedSerializer
    filterset_class = OperatedFilter
    lookup_field, lookup_url_kwarg = "pk", "id"
    ordering_fields = ("id", "sif")
    ordering_aliases = {"id": "pk", "sif": "sif__name"}

    def rows_for(self, user: User) -> QuerySet:
        return user.visible(Operated.objects.listed())

    @extend_schema(parameters=[SIF_ID], responses=OpenApiTypes.OBJECT)
    @action(detail=True, url_path="updated-rates")
    def with_updated_rates(self, request: Request, **address: Any) -> Response:
        """The result, worked out now with the rates that the plant's experience proposes."""
        sif = self.get_object().sif
        return Response(Inputs([sif.pk]).result(sif.pk, rate=updated_rates(sif.plant)))


class CompanyRecordViewSet(follow_up.CompanyRecordViewSet):
    """The records that were made from operating experience."""

    @extend_schema(responses=PreviewSerializer)
    @action(detail=True)
    def impact(self, request: Request, pk: str) -> Response:
        """The SIFs that `use/` would move."""
        moves = preview(user_of(request), partial(use_record, evidence=self.get_object()))
        return Response(PreviewSerializer(moves).data)

    @extend_schema(
        request=PreviewedSerializer,
        responses=inline_serializer("TagsMoved", {"tags": serializers.IntegerField()}),
    )
    @action(detail=True, methods=["post"])
    def use(self, request: Request, pk: str) -> Response:
        """Give the approved record to those of the group's tags that its approval did not move."""
        evidence = self.get_object()
        moved: dict[str, int] = {}
        usual = {"reason": f"Operating experience of {evidence.equipment_group}"}
        given = usual | valid(PreviewedSerializer, request, request.data)
        make(request, lambda editor: moved.update(tags=use_record(editor, evidence)), given)
        return Response(moved)


class EmailDigestSerializer(EditSerializer):
    class Meta:
        model = Subscription
        fields = ("every_days", "reason")


class EmailDigest(Single):
    """How often you get the follow-up digest by e-mail."""

    permission_classes = [permissions.IsAuthenticated]
    serializer_class = EmailDigestSerializer

    def find(self) -> Subscription:
        user = user_of(self.request)
        return Subscription.objects.filter(user=user).first() or Subscription(user=user, version=0)


ROUTES = {
    "as-operated": OperatedViewSet,
    "company-records": CompanyRecordViewSet,
    "email-digest": EmailDigest,
}
