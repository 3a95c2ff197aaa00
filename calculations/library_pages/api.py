from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.impact import Change, preview
from calculations.impact_api import ImpactSerializer
from calculations.library_pages import changes
from sildata.core.access import user_of
from sildata.core.api.base import ByName, Strict
from sildata.core.editing import editing
from sildata.core.models import Via
from sildata.library.api.records import revision_ids
from sildata.library.api.serializers import ReasonSerializer
from sildata.library.models import Record


class ApprovalQuerySerializer(Strict):
    revision = revision_ids(many=True, allow_empty=False)


class WithdrawalQuerySerializer(Strict):
    revision = revision_ids()


class ReplacementSerializer(ReasonSerializer):
    record = ByName("code", queryset=Record.objects.all())
    by = ByName("code", queryset=Record.objects.all())
    tags = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=2**62),
        allow_empty=False,
        help_text="Their ids.",
    )


class ImpactViewSet(viewsets.ViewSet):
    """What a change to the library would do to the SIFs. Nothing is changed."""

    @extend_schema(parameters=[ApprovalQuerySerializer], responses=ImpactSerializer)
    @action(detail=False)
    def approval(self, request: Request) -> Response:
        asked = _read(ApprovalQuerySerializer, request, request.query_params)
        return _impact(request, changes.approval(asked["revision"]))

    @extend_schema(parameters=[WithdrawalQuerySerializer], responses=ImpactSerializer)
    @action(detail=False)
    def withdrawal(self, request: Request) -> Response:
        asked = _read(WithdrawalQuerySerializer, request, request.query_params)
        return _impact(request, changes.withdrawal(asked["revision"]))

    @extend_schema(request=ReplacementSerializer, responses=ImpactSerializer)
    @action(detail=False, methods=["post"])
    def replacement(self, request: Request) -> Response:
        return _impact(request, _replacement(request, _read(ReplacementSerializer, request, request.data)))


class ReplacementViewSet(viewsets.ViewSet):
    @extend_schema(request=ReplacementSerializer, responses={204: None})
    def create(self, request: Request) -> Response:
        """Give chosen tags another record, all or none. `impact/replacement/` takes the same body."""
        asked = _read(ReplacementSerializer, request, request.data)
        with editing(user_of(request), Via.API, asked.get("reason", "")) as editor:
            _replacement(request, asked)(editor)
        return Response(status=204)


def _read(serializer: type[serializers.Serializer], request: Request, data: Any) -> Any:
    given = serializer(data=data, context={"request": request})
    given.is_valid(raise_exception=True)
    return given.validated_data


def _replacement(request: Request, asked: Any) -> Change:
    return changes.replacement(user_of(request), asked["record"], asked["by"], asked["tags"])


def _impact(request: Request, change: Change) -> Response:
    return Response(ImpactSerializer(preview(user_of(request), change)).data)


ROUTES = {"impact": ImpactViewSet, "replacements": ReplacementViewSet}
