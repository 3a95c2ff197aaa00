from rest_framework import serializers

from calculations.corrections import listed_corrections
from calculations.figure_changes import LABELS
from calculations.filters import CorrectionFilter
from calculations.models import EngineChange
from sildata.core.api.base import ReadViewSet


class FigureChangeSerializer(serializers.Serializer):
    figure = serializers.ChoiceField(list(LABELS))
    before = serializers.JSONField(allow_null=True)
    after = serializers.JSONField(allow_null=True)


class CorrectionSerializer(serializers.ModelSerializer):
    sif = serializers.IntegerField(source="run.sif_id")
    earlier_run = serializers.IntegerField(source="earlier_id")
    changes = FigureChangeSerializer(many=True)
    reasons = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = EngineChange
        fields = ("id", "sif", "earlier_run", "run", "lost_target", "changes", "reasons")


class CorrectionViewSet(ReadViewSet):
    """The results that today's engine gives otherwise than the one before it, for the same input."""

    queryset = listed_corrections()
    serializer_class = CorrectionSerializer
    filterset_class = CorrectionFilter
    ordering_fields = ("id",)


ROUTES = {"corrections": CorrectionViewSet}
