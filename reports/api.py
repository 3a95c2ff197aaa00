from collections.abc import Sequence
from typing import Any

from django.http import FileResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from reports import earlier_api, services, texts_api
from reports.filters import ReportFilter
from reports.kinds import KINDS
from reports.models import Report
from reports.standing import changes_since, mark_overtaken
from reports.views.reports import pdf_response
from sildata.core.api.access import EngineersWrite
from sildata.core.api.base import ByName, ReadViewSet, Strict
from sildata.core.models import Role, User
from sildata.library.models import EquipmentType, Source
from sildata.plant.models import Plant


class ReportSerializer(serializers.ModelSerializer):
    plant: Any = serializers.StringRelatedField(allow_null=True)
    sif: Any = serializers.StringRelatedField(allow_null=True)
    prepared_by: Any = serializers.StringRelatedField(allow_null=True)
    checked_by: Any = serializers.StringRelatedField(allow_null=True)
    approved_by: Any = serializers.StringRelatedField(allow_null=True)
    overtaken = serializers.BooleanField(help_text="What it reports on has changed since it was made.")
    sha256 = serializers.CharField(source="file.sha256", allow_null=True)
    pages = serializers.IntegerField(source="file.pages", allow_null=True)
    pdf = serializers.SerializerMethodField()
    print_warnings = serializers.SerializerMethodField()

    class Meta:
        model = Report
        fields = (
            *("id", "kind", "plant", "sif", "scope", "as_of", "number", "revision"),
            *("status", "progress", "problem", "overtaken", "superseded", "pdf", "sha256", "pages"),
            "print_warnings",
            *("prepared_by", "prepared_at", "checked_by", "checked_at", "approved_by", "approved_at"),
        )

    def get_pdf(self, report: Report) -> str | None:
        return (
            reverse("api-reports-pdf", [report.pk], request=self.context["request"]) if report.file else None
        )

    def get_print_warnings(self, report: Report) -> list[str]:
        """What the PDF could not print as it was written."""
        return list(report.file.warnings) if report.file else []


class NewReportSerializer(Strict):
    kind = serializers.ChoiceField(
        list(KINDS), required=False, help_text="If left out: `sif` where a SIF is named, else `plant`."
    )
    plant = ByName("code", queryset=Plant.objects.all(), required=False)
    sif = serializers.CharField(required=False, help_text="The name of one of the plant's SIFs.")
    as_of = serializers.DateField(required=False, help_text="Report on the end of this earlier day.")
    equipment = ByName(
        "name", queryset=EquipmentType.objects.all(), required=False, help_text="For a dossier."
    )
    source: Any = ByName("code", queryset=Source.objects.all(), required=False, help_text="For a dossier.")
    since = serializers.DateField(required=False, help_text="The first day of a follow-up report's period.")
    until = serializers.DateField(required=False, help_text="Its last day, before today.")

    def described(self) -> Report:
        values = dict(self.validated_data)
        values.setdefault("kind", "sif" if "sif" in values else "plant")
        if "sif" in values:
            if "plant" not in values:
                raise serializers.ValidationError({"plant": ["Name the plant that the SIF belongs to."]})
            values["sif"] = services.find_sif(values["plant"], values["sif"])
        return services.describe(**values)


class ReportChangeSerializer(serializers.Serializer):
    subject = serializers.CharField()
    what = serializers.CharField(source="label")
    before = serializers.CharField()
    after = serializers.CharField()


class ViewersLookBack(EngineersWrite):
    """A viewer may ask for a report on an earlier day."""

    def has_permission(self, request: Request, view: Any) -> bool:
        asks = (
            view.action == "create"
            and isinstance(request.user, User)
            and request.user.holds(Role.VIEWER, None)
        )
        if asks and isinstance(request.data, dict) and request.data.get("as_of"):
            return True
        return super().has_permission(request, view)


class ReportViewSet(ReadViewSet):
    permission_classes = (ViewersLookBack,)
    queryset = Report.objects.listed()
    serializer_class = ReportSerializer
    filterset_class = ReportFilter
    ordering_fields = ("id", "number", "revision", "prepared_at", "approved_at")

    def get_serializer(self, *args: Any, **kwargs: Any) -> Any:
        if args:
            mark_overtaken(args[0] if isinstance(args[0], Sequence) else [args[0]])
        return super().get_serializer(*args, **kwargs)

    @extend_schema(request=NewReportSerializer, responses={202: ReportSerializer})
    def create(self, request: Request) -> Response:
        """Ask for a draft. Read it again until its `status` is `draft` or `failed`.

        With `as_of`, the viewer role is enough.
        """
        given = NewReportSerializer(data=request.data, context=self.get_serializer_context())
        given.is_valid(raise_exception=True)
        with self.editing() as editor:
            report = services.prepare(editor, given.described())
        return Response(self.get_serializer(report).data, status.HTTP_202_ACCEPTED)

    @extend_schema(responses={(200, "application/pdf"): bytes})
    @action(detail=True)
    def pdf(self, request: Request, pk: str) -> FileResponse:
        """The draft's file, or once it is issued, the issued file."""
        return pdf_response(self.get_object())

    @extend_schema(responses=ReportChangeSerializer(many=True))
    @action(detail=True, pagination_class=None, filter_backends=[])
    def changes(self, request: Request, pk: str) -> Response:
        """What has changed since the report was made."""
        return Response(ReportChangeSerializer(list(changes_since(self.get_object())), many=True).data)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def check(self, request: Request, pk: str) -> Response:
        """Sign a draft as checked."""
        return self._sign("check")

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, pk: str) -> Response:
        """Issue a checked draft. Read it again until its `status` is `issued`."""
        return self._sign("approve")

    def _sign(self, step: str) -> Response:
        report = self.get_object()
        with self.editing() as editor:
            services.STEPS[step](editor, report)
        return Response(self.get_serializer(report).data)


ROUTES = {"reports": ReportViewSet, **texts_api.ROUTES, **earlier_api.ROUTES}
