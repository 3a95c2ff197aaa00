from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from reports.history import sif_entries
from sildata.core.access import visible_or_404
from sildata.core.api.base import Strict, valid
from sildata.plant.models import Plant


class DaySerializer(Strict):
    as_of = serializers.DateField(help_text="A day before today.")
    page = serializers.IntegerField(required=False)
    page_size = serializers.IntegerField(required=False)


class EarlierSifSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    description = serializers.CharField()
    retired = serializers.BooleanField()
    status = serializers.CharField(help_text="`current`, or `stale` if no run held then.")
    problems = serializers.ListField(child=serializers.CharField())
    run = serializers.IntegerField(allow_null=True, help_text="The id of the run that held.")


class PlantAsItStood(generics.GenericAPIView):
    filter_backends = []
    serializer_class = EarlierSifSerializer

    @extend_schema(parameters=[DaySerializer], responses=EarlierSifSerializer(many=True))
    def get(self, request: Request, id: int) -> Response:
        """The plant's SIFs at the end of an earlier day."""
        plant = visible_or_404(request, Plant, pk=id)
        day = valid(DaySerializer, request, request.query_params)["as_of"]
        if day >= plant.today():
            raise serializers.ValidationError({"as_of": ["Choose a day before today."]})
        sifs: Any = sif_entries(plant.sifs.all(), day, plant.zone)
        return self.get_paginated_response(self.get_serializer(self.paginate_queryset(sifs), many=True).data)


ROUTES = {"plants/<int:id>/earlier": PlantAsItStood}
