import django_filters
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.engine.planning import Case, sweeps
from calculations.evaluation import SAMPLES
from calculations.models import SifState
from calculations.planning import services
from calculations.planning.models import IntervalPlan, PlanOptions
from calculations.presentation.verdict import measure_of
from sildata.core.access import user_of, visible_or_404
from sildata.core.api.base import ByName, ReadViewSet, Strict
from sildata.core.filters import Named
from sildata.core.models import Via
from sildata.plant.models import Plant


class PlanAskSerializer(Strict, serializers.ModelSerializer):
    """An option that is left out is taken from the plant's."""

    plant = ByName("code", queryset=Plant.objects.all())

    class Meta:
        model = PlanOptions
        fields = ("plant", *PlanOptions.names())


class PlanSummarySerializer(serializers.ModelSerializer):
    plant = serializers.CharField(source="plant.code")
    requested_by = serializers.CharField(source="requested_by.username")
    status = serializers.CharField(help_text="waiting, ready, applied or failed.")

    class Meta:
        model = IntervalPlan
        fields: tuple[str, ...] = (
            "id",
            "plant",
            "requested_by",
            "created_at",
            "status",
            "progress",
            "problem",
        )


class PlanSerializer(PlanSummarySerializer):
    class Meta(PlanSummarySerializer.Meta):
        fields = (*PlanSummarySerializer.Meta.fields, "options", "result")


class PlanApplySerializer(Strict):
    reason = serializers.CharField(required=False, allow_blank=True, help_text="For the change log.")


class PlanFilter(django_filters.FilterSet):
    plant = Named("plant", Plant, "code", "Plant")


class PlanViewSet(ReadViewSet):
    """Proposals of proof-test intervals. A plan changes nothing until it is applied."""

    queryset = IntervalPlan.objects.select_related("plant", "requested_by").defer("result")
    filterset_class = PlanFilter
    ordering_fields = ("id",)

    def get_serializer_class(self) -> type[serializers.ModelSerializer]:
        return PlanSummarySerializer if self.action == "list" else PlanSerializer

    @extend_schema(request=PlanAskSerializer, responses={202: PlanSerializer})
    def create(self, request: Request) -> Response:
        """Ask for a plan, then read it until its status is no longer `waiting`."""
        asked = PlanAskSerializer(data=request.data, context={"request": request})
        asked.is_valid(raise_exception=True)
        values = dict(asked.validated_data)
        plan = services.request_plan(user_of(request), services.options_of(values.pop("plant"), values))
        return Response(PlanSerializer(plan).data, status=202)

    @extend_schema(request=PlanApplySerializer, responses=PlanSerializer)
    @action(detail=True, methods=["post"])
    def apply(self, request: Request, pk: str) -> Response:
        """Change the intervals, as one logged change. Refused if the plan's inputs have changed since."""
        plan, asked = self.get_object(), PlanApplySerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        services.apply(user_of(request), plan, Via.API, asked.validated_data.get("reason", ""))
        return Response(PlanSerializer(plan).data)


class SweepSerializer(serializers.Serializer):
    subsystem = serializers.CharField(allow_null=True, help_text="Null for all the SIF's tags.")
    tags = serializers.ListField(child=serializers.CharField())
    values = serializers.DictField(child=serializers.FloatField(), help_text="The measure, by months.")
    longest_months = serializers.IntegerField(allow_null=True)
    gaps = serializers.ListField(child=serializers.IntegerField(), help_text="Shorter ones that miss.")


class SifIntervalsSerializer(serializers.Serializer):
    run = serializers.IntegerField()
    measure = serializers.CharField(help_text="pfd_avg or pfh.")
    sweeps = SweepSerializer(many=True)


class SifIntervalsViewSet(viewsets.ViewSet):
    lookup_value_regex = r"\d+"

    @extend_schema(parameters=[OpenApiParameter("id", int, "path")], responses=SifIntervalsSerializer)
    def retrieve(self, request: Request, pk: str) -> Response:
        """The result of the SIF with this id against its test interval, and the longest that holds."""
        state = visible_or_404(request, SifState, pk=pk)
        if not (run := state.current_run):
            raise serializers.ValidationError(
                {"status": [f"The SIF has no current result: it is {state.status}."]}
            )
        found = sweeps(Case(run.document, run.method), SAMPLES)
        return Response(
            SifIntervalsSerializer({"run": run.pk, "measure": measure_of(run.document), "sweeps": found}).data
        )


ROUTES = {"test-plans": PlanViewSet, "sif-intervals": SifIntervalsViewSet}
