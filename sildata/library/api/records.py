from collections.abc import Callable
from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from sildata.core.api.base import EditViewSet, ReadViewSet, ReasonSerializer, Strict, reason_of, valid
from sildata.core.editing import Editor
from sildata.library import filters, queries, services
from sildata.library.api.serializers import (
    RecordFlagSerializer,
    RecordSerializer,
    RevisionDifferenceSerializer,
    RevisionSerializer,
)
from sildata.library.differences import differences
from sildata.library.experience import Experience
from sildata.library.flags import flags_of
from sildata.library.models import Revision
from sildata.library.views.steps import STEPS


def revision_ids(**options: Any) -> Any:
    """A field for a revision by its id, or with `many` for several."""
    pk = serializers.IntegerField(min_value=1, max_value=2**62)
    return serializers.PrimaryKeyRelatedField(queryset=queries.revisions(), pk_field=pk, **options)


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
    def discard(self, request: Request, pk: str) -> Response:
        """Drop a draft, unless it has been approved meanwhile. Needs a reason."""
        return self._step(STEPS["discard"][0])

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def countersign(self, request: Request, pk: str) -> Response:
        """Vouch for a revision in force that no second person has checked. Answers with its successor."""
        return self._step(services.countersign)

    @extend_schema(parameters=[ComparisonSerializer], responses=RevisionDifferenceSerializer(many=True))
    @action(detail=True, pagination_class=None, filter_backends=[])
    def differences(self, request: Request, pk: str) -> Response:
        """Field by field, from another revision to this one."""
        revision, given = self.get_object(), valid(ComparisonSerializer, request, request.query_params)
        found: Any = differences(given["since"], revision)
        return Response(RevisionDifferenceSerializer(found, many=True).data)

    @extend_schema(responses=RecordFlagSerializer(many=True))
    @action(detail=True, pagination_class=None, filter_backends=[])
    def flags(self, request: Request, pk: str) -> Response:
        """The flags that its record would carry today with this revision in force."""
        return Response(flags_of(self.get_object(), Experience(), timezone.localdate()))

    def _step(self, service: Callable[[Editor, Revision], Any]) -> Response:
        revision = self.get_object()
        with self.editing(reason_of(self.request)) as editor:
            revision = service(editor, revision) or revision
        return Response(self.get_serializer(revision).data)
