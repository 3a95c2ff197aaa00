from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from sildata.core.access import user_of
from sildata.core.api.base import EditSerializer, EditViewSet, ReadViewSet, Strict
from sildata.core.editing import Editor, editing
from sildata.core.models import Via
from sildata.library import filters, queries, services
from sildata.library.models import Record, Revision, Source


class SourceSerializer(EditSerializer):
    class Meta:
        model = Source
        fields = ("id", "code", "title", "kind", "publisher", "edition", "url", "caveat", "reason")


class RevisionSerializer(serializers.ModelSerializer):
    record: Any = serializers.SlugRelatedField("code", read_only=True)
    source: Any = serializers.SlugRelatedField("code", queryset=Source.objects.all())
    equipment = serializers.CharField(required=False, allow_null=True, allow_blank=True, max_length=200)
    created_by: Any = serializers.StringRelatedField(allow_null=True)
    approved_by: Any = serializers.StringRelatedField(allow_null=True)
    caveat = serializers.CharField(source="source.caveat", read_only=True)

    class Meta:
        model = Revision
        fields = (
            *("id", "record", "number", "status", *Revision.CONTENT, "caveat"),
            *("reason", "created_by", "created_at", "approved_by", "approved_at"),
        )


class RecordSerializer(EditSerializer):
    """Writing a revision's fields here adds a draft, in which those left out keep their latest values."""

    approved = RevisionSerializer(read_only=True, allow_null=True)
    draft = RevisionSerializer(read_only=True, allow_null=True)

    class Meta:
        model = Record
        fields = ("id", "code", "approved", "draft", "reason")

    def get_fields(self) -> dict[str, Any]:
        content = {
            name: field
            for name, field in RevisionSerializer().get_fields().items()
            if name in Revision.CONTENT
        }
        for field in content.values():
            field.write_only = True
        return super().get_fields() | content

    def write(self, editor: Editor, instance: Record, values: dict[str, Any]) -> None:
        services.save_record(editor, instance, values)


class ApprovalSerializer(Strict):
    reason = serializers.CharField(required=False, allow_blank=True)


class SourceViewSet(EditViewSet):
    queryset = Source.objects.all()
    serializer_class = SourceSerializer
    filterset_class = filters.SourceFilter
    ordering_fields = ("id", "code", "title", "kind")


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
    ordering_fields = ("id", "code")


class RevisionViewSet(ReadViewSet):
    queryset = Revision.objects.select_related("record", "source", "equipment", "created_by", "approved_by")
    serializer_class = RevisionSerializer
    filterset_class = filters.RevisionFilter
    ordering_fields = ("id", "number", "created_at")

    @extend_schema(request=ApprovalSerializer)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, pk: str) -> Response:
        """Put a draft into force. The SIFs that use its record go stale and are recalculated."""
        revision, given = self.get_object(), ApprovalSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        with editing(
            user_of(request), Via.API, given.validated_data.get("reason") or revision.reason
        ) as editor:
            services.approve(editor, revision)
        return Response(self.get_serializer(revision).data)


ROUTES = {"sources": SourceViewSet, "records": RecordViewSet, "revisions": RevisionViewSet}
