"""An impact preview as the API gives it."""

from rest_framework import serializers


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


class ImpactSerializer(serializers.Serializer):
    sifs = ImpactMoveSerializer(source="moves", many=True, help_text="Those that lose their target first.")
    losing = serializers.IntegerField()
    missing = serializers.IntegerField(
        help_text="Others that would miss their target, and do not meet it now."
    )
    hidden = serializers.IntegerField(help_text="SIFs that move in plants that you cannot see.")
