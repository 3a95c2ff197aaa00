"""An impact preview as the API gives it, and the change that follows it."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.db.models import Model
from rest_framework import serializers
from rest_framework.request import Request

from calculations.review import Change, NotAsPreviewed, as_previewed
from sildata.core.access import user_of
from sildata.core.api.base import Conflict, ReasonSerializer
from sildata.core.editing import editing
from sildata.core.models import Via


class ImpactSideSerializer(serializers.Serializer):
    pfd_avg = serializers.FloatField(source="result.pfd_avg", allow_null=True)
    pfh = serializers.FloatField(source="result.pfh", allow_null=True)
    spurious_trip_rate = serializers.FloatField(source="result.spurious_trip_rate", allow_null=True)
    achieved_sil = serializers.IntegerField(source="result.sil.achieved", allow_null=True)
    verdict = serializers.CharField(source="result.verdict", allow_null=True)
    problem = serializers.CharField(help_text="Why there is no result.")


class ImpactMoveSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="sif.pk")
    plant = serializers.CharField(source="sif.plant")
    name = serializers.CharField(source="sif.name")
    before = ImpactSideSerializer()
    after = ImpactSideSerializer()
    loses_target = serializers.BooleanField()
    factor = serializers.FloatField(allow_null=True, help_text="After over before, of PFDavg or PFH.")
    mismatches = serializers.ListField(
        child=serializers.CharField(), help_text="Records that would hold for another use than the SIF's."
    )


class ImpactSerializer(serializers.Serializer):
    sifs = ImpactMoveSerializer(source="moves", many=True, help_text="Those that lose their target first.")
    losing = serializers.IntegerField()
    missing = serializers.IntegerField(
        help_text="Others that would miss their target, and do not meet it now."
    )
    hidden = serializers.IntegerField(help_text="SIFs that move in plants that you cannot see.")


class PreviewSerializer(ImpactSerializer):
    digest = serializers.CharField(help_text="Send it with the change itself.")


class PreviewedSerializer(ReasonSerializer):
    digest = serializers.CharField(
        required=False,
        help_text="From the preview. The answer is 409 if the change or its inputs differ from it.",
    )


def make(request: Request, change: Change, given: Mapping[str, Any], shown: Iterable[Model] = ()) -> None:
    """Make the change, with what a `PreviewedSerializer` was given."""
    try:
        with editing(user_of(request), Via.API, given.get("reason", "")) as editor:
            as_previewed(change, given.get("digest"), shown)(editor)
    except NotAsPreviewed as error:
        raise Conflict(error.message) from None
