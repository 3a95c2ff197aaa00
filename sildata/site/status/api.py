from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from sildata.core.access import user_of
from sildata.core.models import Via
from sildata.site.status import services
from sildata.site.status.kinds import KINDS
from sildata.site.status.parts import STATES

FOR_ADMINS = "Null unless you administer all plants."
ABOUT_KIND = f"One of: {', '.join(KINDS)}."


class StatusPartSerializer(serializers.Serializer):
    role = serializers.CharField(help_text="`broker`, `beat`, or the queue that a worker serves.")
    state = serializers.CharField(help_text=f"One of: {', '.join(STATES)}.")
    heard_s_ago = serializers.IntegerField(allow_null=True)
    longest_job_s = serializers.IntegerField(allow_null=True, help_text="While it is busy.")
    version = serializers.CharField(allow_null=True)
    host = serializers.CharField(allow_null=True, help_text=FOR_ADMINS)
    error = serializers.CharField(allow_null=True, help_text=FOR_ADMINS)


class BacklogSerializer(serializers.Serializer):
    kind = serializers.CharField(help_text=ABOUT_KIND)
    waiting = serializers.IntegerField(help_text="Those under way included.")
    oldest_s = serializers.IntegerField(allow_null=True)
    failed = serializers.IntegerField()


class FailedJobSerializer(serializers.Serializer):
    kind = serializers.CharField(help_text=ABOUT_KIND)
    id = serializers.IntegerField()
    subject = serializers.CharField()
    asked_at = serializers.DateTimeField()
    reason = serializers.CharField()
    can_retry = serializers.BooleanField()


class SiteStatusSerializer(serializers.Serializer):
    working = serializers.BooleanField(help_text="The broker, beat and a worker for each queue are alive.")
    parts = StatusPartSerializer(many=True)
    backlog = BacklogSerializer(many=True)
    failures: Any = FailedJobSerializer(
        many=True, help_text=f"The latest {services.MOST_FAILURES} of each kind."
    )


class StatusView(APIView):
    @extend_schema(responses=SiteStatusSerializer)
    def get(self, request: Request) -> Response:
        """The heartbeats, and the waiting and failed jobs of your plants."""
        return Response(SiteStatusSerializer(services.status_for(user_of(request))).data)


class RetryView(APIView):
    @extend_schema(
        request=None,
        responses={202: None},
        parameters=[OpenApiParameter("kind", str, "path", True, ABOUT_KIND)],
    )
    def post(self, request: Request, kind: str, pk: int) -> Response:
        """Try a failed job again. A report or plan gets a new id; an import is checked, to be confirmed."""
        services.retry(user_of(request), kind, pk, Via.API)
        return Response(status=202)
