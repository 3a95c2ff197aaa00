from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.operated.models import STANDINGS, Operated
from calculations.operated.results import Inputs, updated_rates
from calculations.operated.tables import OperatedFilter
from sildata.core.api.base import ReadViewSet
from sildata.core.models import User


class OperatedSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="pk", help_text="The SIF's.")
    plant = serializers.CharField(source="sif.plant.code")
    sif = serializers.CharField(source="sif.name")
    standing = serializers.CharField(help_text=f"One of: {', '.join(STANDINGS)}.")
    result = serializers.DictField(source="current", help_text="Empty while it is stale.")


class OperatedViewSet(ReadViewSet):
    """Each SIF with the tests that were recorded, its bypasses and its known outages."""

    queryset = Operated.objects.all()
    serializer_class = OperatedSerializer
    filterset_class = OperatedFilter
    ordering_fields = ("sif__name",)

    def rows_for(self, user: User) -> QuerySet:
        return user.visible(Operated.objects.listed())

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True, url_path="updated-rates")
    def with_updated_rates(self, request: Request, pk: Any = None) -> Response:
        """The result, worked out now with the rates that the plant's experience proposes."""
        sif = self.get_object().sif
        return Response(Inputs([sif.pk], timezone.localdate()).result(sif.pk, rate=updated_rates(sif.plant)))


ROUTES = {"as-operated": OperatedViewSet}
