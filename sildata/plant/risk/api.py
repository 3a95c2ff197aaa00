from typing import Any

import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.engine.targets import Cause
from sildata.core.access import visible
from sildata.core.api.base import ByName, EditSerializer, EditViewSet, Strict
from sildata.core.editing import Editor
from sildata.core.filters import Id, Named, Search
from sildata.plant.api import editable_fields
from sildata.plant.filters import retired_filter
from sildata.plant.models import Plant, Sif
from sildata.plant.risk import services
from sildata.plant.risk.derivation import worksheet
from sildata.plant.risk.models import (
    Assessment,
    CauseRow,
    Kind,
    LayerRow,
    RiskGraph,
    RiskMatrix,
    TypicalEvent,
)
from sildata.plant.risk.typical import typical_events, with_typical


class VisibleSif(serializers.PrimaryKeyRelatedField):
    def get_queryset(self) -> Any:
        return visible(self.context["request"], Sif)


class LayerSerializer(Strict, serializers.ModelSerializer):
    class Meta:
        model = LayerRow
        fields = services.LAYER_FIELDS
        ref_name = "Layer"

    def validate(self, attrs: dict[str, Any]) -> Any:
        return services.make_layer(attrs)


class CauseSerializer(Strict, serializers.ModelSerializer):
    typical = serializers.CharField(
        write_only=True, required=False, help_text="A typical event, whose frequency and source are copied."
    )
    layers = LayerSerializer(many=True, required=False)

    class Meta:
        model = CauseRow
        fields = (*services.CAUSE_FIELDS, "typical", "layers")
        extra_kwargs = {"frequency": {"required": False}}
        ref_name = "Cause"

    def validate(self, attrs: dict[str, Any]) -> Any:
        layers = attrs.pop("layers", ())
        return services.make_cause(with_typical(attrs), layers)


class CausesSerializer(serializers.ListSerializer):
    def get_attribute(self, instance: Assessment) -> list[Cause]:
        return services.causes_of([instance.pk] if instance.kind == Kind.LOPA else [])[instance.pk]


class AssessmentSerializer(EditSerializer):
    fixed = ("sif", "kind")

    sif = VisibleSif(
        pk_field=serializers.IntegerField(min_value=1, max_value=2**63 - 1), queryset=Sif.objects.all()
    )
    graph = ByName("name", queryset=RiskGraph.objects.all(), required=False, allow_null=True)
    matrix = ByName("name", queryset=RiskMatrix.objects.all(), required=False, allow_null=True)
    causes = CausesSerializer(
        child=CauseSerializer(), required=False, help_text="Replaces all the LOPA's causes."
    )
    worksheet = serializers.SerializerMethodField()

    class Meta:
        model = Assessment
        fields = (*editable_fields(Assessment), "causes", "worksheet")

    def get_worksheet(self, assessment: Assessment) -> dict[str, Any]:
        """Its `outcome` in words, the `target` that it asks for, its `warnings`, and the working."""
        return worksheet(assessment)

    def write(self, editor: Editor, instance: Assessment, values: dict[str, Any]) -> None:
        causes = values.pop("causes", None)
        editor.save(instance, values)
        if causes is not None:
            services.set_causes(editor, {instance: causes})


class AssessmentFilter(django_filters.FilterSet):
    q = Search("name", "scenario", "reference")
    plant = Named("sif__plant", Plant, "code", "Plant")
    sif = Id("sif_id")
    kind = django_filters.ChoiceFilter(choices=Kind.choices)
    retired = retired_filter()


class AssessmentViewSet(EditViewSet):
    """Why a SIF needs its target. Each kind has fields of its own, and leaves the others empty."""

    queryset = Assessment.objects.select_related("sif", "graph", "matrix")
    serializer_class = AssessmentSerializer
    filterset_class = AssessmentFilter
    ordering_fields = ("id", "name")


class RiskGraphSerializer(EditSerializer):
    class Meta:
        model = RiskGraph
        fields = editable_fields(RiskGraph)


class RiskMatrixSerializer(EditSerializer):
    class Meta:
        model = RiskMatrix
        fields = editable_fields(RiskMatrix)


class TypicalEventSerializer(EditSerializer):
    class Meta:
        model = TypicalEvent
        fields = editable_fields(TypicalEvent)


class OfferedEventSerializer(TypicalEventSerializer):
    id = serializers.IntegerField(read_only=True, allow_null=True, help_text="Null for a supplied event.")


class RiskGraphViewSet(EditViewSet):
    queryset = RiskGraph.objects.all()
    serializer_class = RiskGraphSerializer
    ordering_fields = ("id", "name")


class RiskMatrixViewSet(EditViewSet):
    queryset = RiskMatrix.objects.all()
    serializer_class = RiskMatrixSerializer
    ordering_fields = ("id", "name")


class TypicalEventViewSet(EditViewSet):
    """The company's own initiating events. One with the name of a supplied event replaces it."""

    queryset = TypicalEvent.objects.all()
    serializer_class = TypicalEventSerializer
    ordering_fields = ("id", "name")

    @extend_schema(responses=OfferedEventSerializer(many=True))
    @action(detail=False, filter_backends=[])
    def offered(self, request: Request) -> Response:
        """Every event that a cause can name: the supplied ones and the company's."""
        events: Any = [event for event in typical_events().values() if not event.retired]
        return self.get_paginated_response(
            OfferedEventSerializer(self.paginate_queryset(events), many=True).data
        )


ROUTES = {
    "assessments": AssessmentViewSet,
    "risk-graphs": RiskGraphViewSet,
    "risk-matrices": RiskMatrixViewSet,
    "typical-events": TypicalEventViewSet,
}
