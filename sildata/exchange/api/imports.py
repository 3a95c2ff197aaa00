from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, parsers, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from sildata.core.access import user_of
from sildata.core.api.base import Conflict, ReadViewSet, Strict, valid
from sildata.core.models import User
from sildata.exchange import jobs, services
from sildata.exchange.mappings import save_mapping
from sildata.exchange.models import SavedMapping, Upload

ABOUT_CHOICES = (
    'Answers by sheet, or "*" for all sheets: {"*": {"dates": "dmy", "unit:test_interval": "mo"}}.'
)


class ImportSerializer(serializers.ModelSerializer):
    progress = serializers.SerializerMethodField()

    class Meta:
        model = Upload
        fields = (
            "id",
            "created_at",
            "files",
            "status",
            "progress",
            "choices",
            "approve",
            "overtaken",
            "outcome",
        )
        read_only_fields = fields

    def get_progress(self, upload: Upload) -> dict[str, int] | None:
        return jobs.progress_of(upload)


class ImportChoicesSerializer(Strict):
    choices = serializers.DictField(
        child=serializers.DictField(child=serializers.CharField()), help_text=ABOUT_CHOICES
    )

    def validate_choices(self, choices: dict[str, dict[str, str]]) -> dict[str, dict[str, str]]:
        for key in (*choices, *(key for answers in choices.values() for key in answers)):
            serializers.CharField().run_validation(key)
        return choices


class ImportFilesSerializer(Strict):
    files = serializers.ListField(child=serializers.FileField(allow_empty_file=True), allow_empty=False)
    choices = serializers.JSONField(default=dict, help_text=ABOUT_CHOICES)
    approve = serializers.BooleanField(
        default=False, help_text="Only where authors may approve their own rates."
    )


class ImportConfirmationSerializer(Strict):
    digest = serializers.CharField(help_text="The outcome's digest, from the preview that you accept.")
    reason = serializers.CharField(default="", allow_blank=True, help_text="For the change log.")


class ImportMappingSerializer(Strict, serializers.ModelSerializer):
    sheet = serializers.CharField(write_only=True, help_text="Its name, as in the import's outcome.")

    class Meta:
        model = SavedMapping
        fields = ("id", "name", "sheet", "headers", "answers")
        read_only_fields = ("headers", "answers")


class ImportViewSet(mixins.DestroyModelMixin, ReadViewSet):
    """Your own uploads. Post files, wait until the status is no longer `checking`, then confirm."""

    queryset = Upload.objects.all()
    serializer_class = ImportSerializer
    parser_classes = (parsers.JSONParser, parsers.MultiPartParser)
    ordering_fields = ("id",)

    def rows_for(self, user: User) -> QuerySet:
        return services.uploads_of(user)

    def handle_exception(self, exc: Exception) -> Response:
        return super().handle_exception(Conflict(str(exc)) if isinstance(exc, services.OutOfTurn) else exc)

    @extend_schema(request={"multipart/form-data": ImportFilesSerializer}, responses={201: ImportSerializer})
    def create(self, request: Request) -> Response:
        """Have files checked. This is a dry run: the outcome shows what a confirmation would do."""
        given = valid(ImportFilesSerializer, request, request.data)
        choices = valid(ImportChoicesSerializer, request, {"choices": given["choices"]})["choices"]
        upload = services.start(user_of(request), given["files"], choices, approve=given["approve"])
        return Response(ImportSerializer(upload).data, 201)

    def perform_destroy(self, instance: Upload) -> None:
        services.discard(instance)

    @extend_schema(request={"application/json": ImportChoicesSerializer})
    @action(["post"], detail=True)
    def choose(self, request: Request, pk: str) -> Response:
        """Check the same files again, with these choices in place of the earlier ones."""
        upload = self.get_object()
        choices = valid(ImportChoicesSerializer, request, request.data)["choices"]
        return Response(ImportSerializer(services.choose(upload, choices)).data)

    @extend_schema(request={"application/json": ImportConfirmationSerializer})
    @action(["post"], detail=True)
    def confirm(self, request: Request, pk: str) -> Response:
        """Import it. If the data has changed since the preview, nothing is, and `overtaken` is set."""
        upload = self.get_object()
        given = valid(ImportConfirmationSerializer, request, request.data)
        return Response(ImportSerializer(services.confirm(upload, given["digest"], given["reason"])).data)

    @extend_schema(
        request={"application/json": ImportMappingSerializer}, responses={201: ImportMappingSerializer}
    )
    @action(["post"], detail=True, url_path="save-mapping")
    def save_mapping(self, request: Request, pk: str) -> Response:
        """Keep a sheet's choices for your next sheet with the same headers."""
        upload = self.get_object()
        given = valid(ImportMappingSerializer, request, request.data)
        sheets = {sheet["name"]: sheet for sheet in upload.outcome.get("sheets", [])}
        if given["sheet"] not in sheets:
            raise serializers.ValidationError({"sheet": [f"The sheets are: {', '.join(sheets) or 'none'}."]})
        mapping = save_mapping(upload.owner, given["name"], sheets[given["sheet"]])
        return Response(ImportMappingSerializer(mapping).data, 201)


class MappingViewSet(mixins.DestroyModelMixin, ReadViewSet):
    queryset = SavedMapping.objects.all()
    serializer_class = ImportMappingSerializer
    ordering_fields = ("id", "name")

    def rows_for(self, user: User) -> QuerySet:
        return SavedMapping.objects.filter(owner=user)
