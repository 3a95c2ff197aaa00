from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.impact_api import ImpactSerializer
from sildata.core.access import user_of
from sildata.core.api.base import ByName, Conflict, Strict, valid
from sildata.core.models import Via
from sildata.exchange.bulk_edit import FIELDS, BulkEdit, Outdated
from sildata.library.models import Record
from sildata.plant.filters import TagFilter
from sildata.plant.models import EquipmentGroup, Tag
from sildata.plant.views import TagList


class BulkValuesSerializer(Strict, serializers.ModelSerializer):
    record = ByName("code", queryset=Record.objects.all(), required=False, allow_null=True)
    equipment_group = ByName("name", queryset=EquipmentGroup.objects.all(), required=False, allow_null=True)

    class Meta:
        model = Tag
        fields = FIELDS
        extra_kwargs = {"test_interval_h": {"required": False}}


class BulkEditSerializer(Strict):
    filter = serializers.DictField(
        child=serializers.CharField(allow_blank=True),
        help_text="The filters of `tags/`. Retired tags are left out unless `retired` is given.",
    )
    values = BulkValuesSerializer()
    digest = serializers.CharField(
        required=False, help_text="From the preview. Without it, nothing is changed."
    )
    reason = serializers.CharField(default="", allow_blank=True, help_text="For the change log.")


class BulkOutcomeSerializer(serializers.Serializer):
    applied = serializers.BooleanField()
    changed = serializers.IntegerField(help_text="Tags.")
    unchanged = serializers.IntegerField()
    read_only_tags = serializers.IntegerField(
        help_text="Left out: you lack the engineer role on their plant."
    )
    digest = serializers.CharField(required=False)
    impact = ImpactSerializer(required=False)


class BulkEditViewSet(viewsets.ViewSet):
    @extend_schema(request=BulkEditSerializer, responses={200: BulkOutcomeSerializer})
    def create(self, request: Request) -> Response:
        """Set values on the filtered tags. Post once for the impact, and again with its digest."""
        given = valid(BulkEditSerializer, request, request.data)
        filters = TagFilter(TagList.default_filters | given["filter"], Tag.objects.all(), request=request)
        unknown = {name: ["No such filter."] for name in given["filter"] if name not in filters.filters}
        if unknown or not filters.is_valid():
            raise serializers.ValidationError({"filter": unknown or filters.errors})
        edit = BulkEdit(user_of(request), filters.qs)
        outcome: dict[str, Any] = {"applied": "digest" in given, "read_only_tags": edit.read_only}
        if outcome["applied"]:
            try:
                outcome["changed"] = edit.apply(given["values"], given["digest"], Via.API, given["reason"])
            except Outdated:
                raise Conflict("The tags, their SIFs or the values differ from that preview.") from None
        else:
            preview = edit.preview(given["values"])
            outcome |= {
                "changed": len(preview.changes),
                "digest": preview.digest,
                "impact": preview.impact,
            }
        return Response(BulkOutcomeSerializer(outcome | {"unchanged": edit.count - outcome["changed"]}).data)
