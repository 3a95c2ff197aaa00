from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from sildata.core.api.base import IF_MATCH, EditViewSet, check_etag
from sildata.operations import filters, services
from sildata.operations.api import serializers
from sildata.operations.models import Bypass, Deferral, Demand, DeviceChange, Failure, Test


class EventViewSet(EditViewSet):
    """An event is never deleted. To take one back, set `void`."""

    ordering_fields = ("id", "date")


class TestViewSet(EventViewSet):
    queryset = Test.objects.select_related("tag__plant")
    serializer_class = serializers.TestSerializer
    filterset_class = filters.TestFilter

    @extend_schema(
        request=serializers.CampaignSerializer, responses={201: serializers.TestSerializer(many=True)}
    )
    @action(detail=False, methods=["post"], pagination_class=None, filter_backends=[])
    def campaign(self, request: Request) -> Response:
        """Record one test on many tags: all, or none."""
        asked = serializers.CampaignSerializer(data=request.data, context=self.get_serializer_context())
        asked.is_valid(raise_exception=True)
        with self.editing() as editor:
            given = asked.validated_data
            shared = {name: given.get(name, "") for name in ("date", "time", "kind", "evidence")}
            tests = services.record_tests(editor, given["results"], shared)
        return Response(self.get_serializer(tests, many=True).data, status.HTTP_201_CREATED)


class FailureViewSet(EventViewSet):
    queryset = Failure.objects.select_related("tag__plant", "tag__record__approved")
    serializer_class = serializers.FailureSerializer
    filterset_class = filters.FailureFilter


class DemandViewSet(EventViewSet):
    queryset = Demand.objects.select_related("sif__plant")
    serializer_class = serializers.DemandSerializer
    filterset_class = filters.DemandFilter


class BypassViewSet(EventViewSet):
    queryset = Bypass.objects.select_related("tag__plant")
    serializer_class = serializers.BypassSerializer
    filterset_class = filters.BypassFilter
    ordering_fields = ("id", "start")


class DeviceChangeViewSet(EventViewSet):
    queryset = DeviceChange.objects.select_related("tag__plant")
    serializer_class = serializers.DeviceChangeSerializer
    filterset_class = filters.DeviceChangeFilter


class DeferralViewSet(EventViewSet):
    queryset = Deferral.objects.select_related("tag__plant")
    serializer_class = serializers.DeferralSerializer
    filterset_class = filters.DeferralFilter

    @extend_schema(request=None, parameters=[IF_MATCH])
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, pk: Any = None) -> Response:
        """Needs an approver who did not write it. With `If-Match`, only as you read it."""
        deferral = self.get_object()
        with self.editing() as editor:
            check_etag(request, deferral)
            services.approve_deferral(editor, deferral)
        return Response(self.get_serializer(deferral).data)
