import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, views
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.engine.planning import Case, sweeps
from calculations.evaluation import SAMPLES
from calculations.planning import services
from calculations.planning.models import IntervalPlan, PlanOptions
from calculations.presentation.verdict import measure_of
from sildata.core.access import user_of, visible_or_404
from sildata.core.api.base import (
    ByName,
    Conflict,
    EditSerializer,
    ReadViewSet,
    ReasonSerializer,
    Strict,
    reason_of,
    valid,
)
from sildata.core.api.single import Single
from sildata.core.filters import Named
from sildata.core.models import Via
from sildata.plant.models import Plant, Sif


class NewTestPlanSerializer(Strict, serializers.ModelSerializer):
    """An option that is left out is taken from the plant's."""

    plant = ByName("code", queryset=Plant.objects.all())

    class Meta:
        model = PlanOptions
        fields = ("plant", *PlanOptions.names())


class TestPlanSummarySerializer(serializers.ModelSerializer):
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


class TestPlanSerializer(TestPlanSummarySerializer):
    class Meta(TestPlanSummarySerializer.Meta):
        fields = (*TestPlanSummarySerializer.Meta.fields, "options", "result")


class TestPlanOptionsSerializer(EditSerializer):
    class Meta:
        model = PlanOptions
        fields = (*PlanOptions.names(), "reason")


class TestPlanOptions(Single):
    """The options that the plant's test plans start from."""

    serializer_class, owner = TestPlanOptionsSerializer, "plant"


class PlanFilter(django_filters.FilterSet):
    plant = Named("plant", Plant, "code", "Plant")


class PlanViewSet(ReadViewSet):
    """Proposals of proof-test intervals. A plan changes nothing until it is applied."""

    queryset = IntervalPlan.objects.select_related("plant", "requested_by").defer("result")
    filterset_class = PlanFilter
    ordering_fields = ("id",)

    def get_serializer_class(self) -> type[serializers.ModelSerializer]:
        return TestPlanSummarySerializer if self.action == "list" else TestPlanSerializer

    @extend_schema(request=NewTestPlanSerializer, responses={202: TestPlanSerializer})
    def create(self, request: Request) -> Response:
        """Ask for a plan, then read it until its status is no longer `waiting`."""
        values = dict(valid(NewTestPlanSerializer, request, request.data))
        plan = services.request_plan(user_of(request), services.options_of(values.pop("plant"), values))
        return Response(TestPlanSerializer(plan).data, status=202)

    @extend_schema(request=ReasonSerializer, responses=TestPlanSerializer)
    @action(detail=True, methods=["post"])
    def apply(self, request: Request, pk: str) -> Response:
        """Change the intervals, as one logged change. Refused if the plan's inputs have changed since."""
        services.apply(user_of(request), plan := self.get_object(), Via.API, reason_of(request))
        return Response(TestPlanSerializer(plan).data)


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


class SifIntervals(views.APIView):
    @extend_schema(responses=SifIntervalsSerializer)
    def get(self, request: Request, id: int) -> Response:
        """The SIF's result against its test interval, and the longest that holds."""
        state = visible_or_404(request, Sif, pk=id).state
        if not (run := state.current_run):
            raise Conflict(f"The SIF has no current result: it is {state.status}.")
        found = sweeps(Case(run.document, run.method), SAMPLES)
        return Response(
            SifIntervalsSerializer({"run": run.pk, "measure": measure_of(run.document), "sweeps": found}).data
        )


ROUTES = {
    "test-plans": PlanViewSet,
    "plants/<int:id>/test-plan-options": TestPlanOptions,
    "sifs/<int:id>/intervals": SifIntervals,
}
