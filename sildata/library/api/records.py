from collections.abc import Callable
from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from sildata.core.api.base import EditViewSet, ReadViewSet, Strict
from sildata.core.editing import Editor
from sildata.library import filters, queries, services
from sildata.library.api.serializers import (
    ReasonSerializer,
    RecordFlagSerializer,
    RecordSerializer,
    RevisionDifferenceSerializer,
    RevisionSerializer,
    reason_of,
)
from sildata.library.differences import differences
from sildata.library.experience import Experience
from sildata.library.flags import flags_of
from sildata.library.models import Revision


def revision_ids(**options: Any) -> Any:
    """A field for a revision by its id, or with `many` for several."""
    pk = serializers.IntegerField(min_value=1, max_value=2**62)
    return serializers.PrimaryKeyRelatedField(queryset=queries.revisions(), pk_field=pk, **options)


class ApprovalsSerializer(ReasonSerializer):
    revisions = revision_ids(many=True, allow_empty=False)


class ComparisonSerializer(Strict):
    since = revision_ids(help_text="The id of the revision to compare with.")


class RecordViewSet(EditViewSet):
    queryset = queries.records().select_related(
        *(
            f"{which}__{link}"
            for which in ("approved", "latest")
            for link in ("record", "created_by", "approved_by")
        )
    )
    serializer_class = RecordSerializer
    filterset_class = filters.RecordFilter
    ordering_fields = ("id", "code", "lambda_du_per_h")


class RevisionViewSet(ReadViewSet):
    queryset = queries.revisions()
    serializer_class = RevisionSerializer
    filterset_class = filters.RevisionFilter
    ordering_fields = ("id", "number", "created_at")

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def submit(self, request: Request, pk: str) -> Response:
        """Send a draft for review."""
        return self._step(services.submit)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], url_path="send-back")
    def send_back(self, request: Request, pk: str) -> Response:
        """Make a revision in review a draft again. Needs a reason."""
        return self._step(services.send_back)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, pk: str) -> Response:
        """Put a revision into force, which recalculates its SIFs. `impact/approval/` shows them first."""
        return self._step(services.approve)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        """Drop a draft, or take an approved revision out of force. Needs a reason."""
        return self._step(services.withdraw)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def countersign(self, request: Request, pk: str) -> Response:
        """Vouch for a revision in force that no second person has checked. Answers with its successor."""
        return self._step(services.countersign)

    @extend_schema(request=ApprovalsSerializer, responses=RevisionSerializer(many=True))
    @action(detail=False, methods=["post"], url_path="approve-all", pagination_class=None, filter_backends=[])
    def approve_all(self, request: Request) -> Response:
        """Approve several revisions, all or none."""
        given = ApprovalsSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        with self.editing(given.validated_data.get("reason", "")) as editor:
            for revision in given.validated_data["revisions"]:
                services.approve(editor, revision)
        return Response(self.get_serializer(given.validated_data["revisions"], many=True).data)

    @extend_schema(parameters=[ComparisonSerializer], responses=RevisionDifferenceSerializer(many=True))
    @action(detail=True, pagination_class=None, filter_backends=[])
    def differences(self, request: Request, pk: str) -> Response:
        """Field by field, from another revision to this one."""
        revision, given = self.get_object(), ComparisonSerializer(data=request.query_params)
        given.is_valid(raise_exception=True)
        found: Any = differences(given.validated_data["since"], revision)
        return Response(RevisionDifferenceSerializer(found, many=True).data)

    @extend_schema(responses=RecordFlagSerializer(many=True))
    @action(detail=True, pagination_class=None, filter_backends=[])
    def flags(self, request: Request, pk: str) -> Response:
        """The flags that its record would carry today with this revision in force."""
        return Response(flags_of(self.get_object(), Experience(), timezone.localdate()))

    def _step(self, service: Callable[[Editor, Revision], Revision | None]) -> Response:
        revision = self.get_object()
        with self.editing(reason_of(self.request)) as editor:
            revision = service(editor, revision) or revision
        return Response(self.get_serializer(revision).data)
