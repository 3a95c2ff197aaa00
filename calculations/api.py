from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import permissions, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from calculations import conditions, engine, services
from calculations.engine import (
    DEFAULT_METHOD,
    MAX_SAMPLES,
    METHODS,
    DocumentError,
    MethodNotApplicable,
    calculate,
)
from calculations.filters import RunFilter, SifFilter
from calculations.impact_api import PreviewSerializer
from calculations.library_pages import api as library_api
from calculations.models import Run, Status
from calculations.results import latest_result
from calculations.views import files
from calculations.what_if_api import WhatIfSerializer
from sildata.core.access import user_of
from sildata.core.api.base import Conflict, EditViewSet, ReadViewSet, Strict
from sildata.core.api.log import ChangeSetSerializer
from sildata.core.models import Role
from sildata.plant.api import SifSerializer
from sildata.plant.models import Sif
from sildata.plant.risk.in_force import target_of


class LatestResultSerializer(serializers.Serializer):
    """The main keys. The rest are those of a run's `result`."""

    status = serializers.ChoiceField(Status.choices, help_text="The figures hold only while it is `current`.")
    problems = serializers.ListField(child=serializers.CharField(), help_text="Why there is no result.")
    run = serializers.IntegerField(allow_null=True)
    calculated_at = serializers.DateTimeField(allow_null=True)
    pfd_avg = serializers.FloatField(allow_null=True)
    pfh = serializers.FloatField(allow_null=True)
    spurious_trip_rate = serializers.FloatField(allow_null=True)
    verdict = serializers.CharField(allow_null=True)
    meets_target = serializers.BooleanField(allow_null=True)
    warnings = serializers.ListField(child=serializers.CharField())


class SifWithResultSerializer(SifSerializer):
    result = serializers.SerializerMethodField()
    target_in_force = serializers.SerializerMethodField()

    class Meta(SifSerializer.Meta):
        fields = (*SifSerializer.Meta.fields, "target_in_force", "result")
        ref_name = "Sif"

    def get_target_in_force(self, sif: Sif) -> dict[str, Any]:
        """The `target_…` fields are as entered. This is the strictest of them and the risk assessments."""
        target, origin = target_of(sif)
        return {**target, "origin": origin or "Entered"}

    @extend_schema_field(LatestResultSerializer)
    def get_result(self, sif: Sif) -> dict[str, Any]:
        return latest_result(sif.state)


class SifViewSet(EditViewSet):
    queryset = conditions.with_condition(Sif.objects.select_related("plant", "state__run", "in_force")).defer(
        "state__run__document", "state__run__provenance"
    )
    serializer_class = SifWithResultSerializer
    filterset_class = SifFilter
    ordering_fields = ("id", "name", "target_sil")
    ordering_aliases = {"target_sil": "sil_in_force"}

    @extend_schema(request=None, responses={202: SifWithResultSerializer})
    @action(detail=True, methods=["post"])
    def recalculate(self, request: Request, pk: str) -> Response:
        """Have the SIF calculated again, for example after a failure. An unchanged input gives no new run."""
        sif = self.get_object()
        user_of(request).require(Role.ENGINEER, sif.plant_id)
        services.request_recalculation([sif.pk])
        return Response(self.get_serializer(self.get_object()).data, status=202)

    @extend_schema(request=WhatIfSerializer, responses=PreviewSerializer)
    @action(
        detail=True, methods=["post"], url_path="what-if", permission_classes=[permissions.IsAuthenticated]
    )
    def what_if(self, request: Request, pk: str) -> Response:
        """Every SIF that other values would move, before and after. Nothing is saved without `apply`."""
        sif, asked = self.get_object(), WhatIfSerializer(data=request.data, context={"request": request})
        asked.is_valid(raise_exception=True)
        return Response(asked.answer(request, sif))


class RunSummarySerializer(serializers.ModelSerializer):
    is_current = serializers.SerializerMethodField()
    causes = ChangeSetSerializer(many=True)

    class Meta:
        model = Run
        fields: tuple[str, ...] = (
            *("id", "sif", "number", "is_current", "created_at", "causes", "method", "engine_version"),
            *("input_hash", *Run.COPIED, "achieved_sil"),
        )

    def get_is_current(self, run: Run) -> bool:
        return run.sif.state.status == "current" and run.sif.state.run_id == run.pk


class RunSerializer(RunSummarySerializer):
    class Meta(RunSummarySerializer.Meta):
        fields = (*RunSummarySerializer.Meta.fields, "snapshot_version", *Run.FROZEN)


class RunViewSet(ReadViewSet):
    """Every calculation that was stored. A single run comes with its frozen input and whole result."""

    queryset = Run.objects.select_related("sif__state").prefetch_related("causes__user").defer(*Run.FROZEN)
    filterset_class = RunFilter
    ordering_fields = ("id", "number", "created_at", "pfd_avg")

    def get_serializer_class(self) -> type[serializers.ModelSerializer]:
        return RunSummarySerializer if self.action == "list" else RunSerializer

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True, url_path="fault-tree")
    def fault_tree(self, request: Request, pk: str) -> Response:
        """Gates and events, each with its average probability."""
        try:
            return Response(engine.fault_tree(engine.parse_sif(self.get_object().document)))
        except MethodNotApplicable as error:
            raise Conflict(str(error)) from None

    @extend_schema(responses={(200, "application/xml"): OpenApiTypes.STR})
    @action(detail=True, url_path="open-psa")
    def open_psa(self, request: Request, pk: str) -> HttpResponse:
        """The fault tree as Open-PSA XML."""
        response = files.open_psa(request, self.get_object().pk)
        if response.status_code == Conflict.status_code:
            raise Conflict(response.text)
        return response


class CalculateOptions(Strict):
    method = serializers.ChoiceField(list(METHODS), default=DEFAULT_METHOD)
    detail = serializers.BooleanField(
        default=False, help_text="Add the curve, contributions and assumptions."
    )
    samples = serializers.IntegerField(
        default=0, min_value=0, max_value=MAX_SAMPLES, help_text="Add the uncertainty."
    )


class CalculateViewSet(viewsets.ViewSet):
    permission_classes = [permissions.IsAuthenticated]

    @extend_schema(
        parameters=[CalculateOptions, OpenApiParameter("format", exclude=True)],
        request=OpenApiTypes.OBJECT,
        responses={200: OpenApiTypes.OBJECT},
    )
    def create(self, request: Request) -> Response:
        """Calculate a SIF document. Nothing is stored."""
        user_of(request).require(Role.VIEWER, None)
        options = CalculateOptions(data=request.query_params.dict())
        options.is_valid(raise_exception=True)
        document: Any = request.data
        try:
            return Response(calculate(document, **options.validated_data).as_dict())
        except DocumentError as error:
            raise serializers.ValidationError({error.path or "non_field_errors": [error.message]}) from None
        except MethodNotApplicable as error:
            raise serializers.ValidationError({"method": [str(error)]}) from None


ROUTES = {"sifs": SifViewSet, "runs": RunViewSet, "calculate": CalculateViewSet, **library_api.ROUTES}
