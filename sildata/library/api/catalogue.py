"""Sources, their attachments, equipment types and the library's settings."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from sildata.core.api.base import (
    ByName,
    EditSerializer,
    EditViewSet,
    ReadViewSet,
    ReasonSerializer,
    reason_of,
    valid,
)
from sildata.core.api.single import Single
from sildata.library import filters, services
from sildata.library.models import Attachment, EquipmentType, Policy, Source
from sildata.library.views.equipment import as_plot
from sildata.library.views.sources import as_download


class SourceSerializer(EditSerializer):
    class Meta:
        model = Source
        fields = ("id", "code", "title", "kind", "publisher", "edition", "url", "caveat", "reason")


class AttachmentSerializer(serializers.ModelSerializer):
    source: Any = serializers.SlugRelatedField("code", read_only=True)
    added_by: Any = serializers.StringRelatedField(allow_null=True)

    class Meta:
        model = Attachment
        fields = ("id", "source", "name", "size", "sha256", "added_by", "added_at", "retired")


class NewAttachmentSerializer(ReasonSerializer):
    source: Any = ByName("code", queryset=Source.objects.all())
    file = serializers.FileField()


class EquipmentTypeSerializer(EditSerializer):
    parent: Any = ByName("name", queryset=EquipmentType.objects.all(), required=False, allow_null=True)

    class Meta:
        model = EquipmentType
        fields = ("id", "name", "parent", "reason")


class LibrarySettingsSerializer(EditSerializer):
    class Meta:
        model = Policy
        fields = ("single_user", "reason")


class SourceViewSet(EditViewSet):
    queryset = Source.objects.all()
    serializer_class = SourceSerializer
    filterset_class = filters.SourceFilter
    ordering_fields = ("id", "code", "title", "kind")


class AttachmentViewSet(ReadViewSet):
    queryset = Attachment.objects.select_related("source", "added_by").defer("content")
    serializer_class = AttachmentSerializer
    filterset_class = filters.AttachmentFilter
    parser_classes = (parsers.JSONParser, parsers.MultiPartParser)
    ordering_fields = ("id", "name")

    @extend_schema(
        request={"multipart/form-data": NewAttachmentSerializer}, responses={201: AttachmentSerializer}
    )
    def create(self, request: Request) -> Response:
        values = valid(NewAttachmentSerializer, request, request.data)
        with self.editing(values.get("reason", "")) as editor:
            attachment = services.attach(editor, values["source"], values["file"])
        return Response(self.get_serializer(attachment).data, 201)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True)
    def file(self, request: Request, pk: str) -> HttpResponse:
        return as_download(self.get_object())

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def retire(self, request: Request, pk: str) -> Response:
        """Mark it as replaced or mistaken. The file is kept.

        If approved rates cite its source, this needs the approver role and a reason.
        """
        attachment = self.get_object()
        with self.editing(reason_of(request)) as editor:
            services.retire_attachment(editor, attachment)
        return Response(self.get_serializer(attachment).data)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def restore(self, request: Request, pk: str) -> Response:
        """Undo `retire`, on the same terms."""
        attachment = self.get_object()
        with self.editing(reason_of(request)) as editor:
            services.restore_attachment(editor, attachment)
        return Response(self.get_serializer(attachment).data)


class EquipmentTypeViewSet(EditViewSet):
    queryset = EquipmentType.objects.select_related("parent")
    serializer_class = EquipmentTypeSerializer
    filterset_class = filters.EquipmentTypeFilter
    ordering_fields = ("id", "name")

    @extend_schema(responses={(200, "image/svg+xml"): OpenApiTypes.BINARY})
    @action(detail=True)
    def plot(self, request: Request, pk: str) -> HttpResponse:
        """The records of this type and of those below it, on a logarithmic axis."""
        return as_plot(self.get_object())


class LibrarySettings(Single):
    """Changing them needs the admin role on all plants."""

    serializer_class = LibrarySettingsSerializer

    def find(self) -> Policy:
        return Policy.current()
