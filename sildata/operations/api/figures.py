"""What follow-up works out, as the API gives it."""

from typing import Any

from rest_framework import serializers

from sildata.operations.due import STATES
from sildata.operations.experience import ADVICE
from sildata.operations.models import Evidence


def _rate(help_text: str) -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, help_text=help_text)


class EquipmentGroupSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    equipment_group = serializers.CharField()
    tags = serializers.IntegerField()
    hours = serializers.FloatField()
    du_failures = serializers.IntegerField()
    du_expected = serializers.FloatField(allow_null=True)
    unclassified = serializers.IntegerField()
    lambda_design = _rate("Of the tags' records, weighted by hours.")
    lambda_prior = _rate("The same, before any of this experience was adopted.")
    lambda_updated = _rate("The posterior's mean.")
    upper_70 = _rate("Of the posterior.")
    upper_90 = _rate("Of the posterior.")
    lambda_proposed = _rate("What a company record would get. Little evidence never buys a lower rate.")
    lambda_observed = _rate("Failures over hours.")
    observed_stands_alone = serializers.BooleanField()
    classical_05 = _rate("From the failures and hours alone.")
    classical_95 = _rate("From the failures and hours alone.")
    advice = serializers.ChoiceField(list(ADVICE))
    reason = serializers.CharField()
    warnings = serializers.ListField(child=serializers.CharField())


class GroupYearSerializer(serializers.Serializer):
    year = serializers.IntegerField()
    hours = serializers.FloatField()
    du_expected = serializers.FloatField(source="expected")
    du_failures = serializers.IntegerField()
    unclassified = serializers.IntegerField()


class RepeaterSerializer(serializers.Serializer):
    plant = serializers.CharField(source="tag.plant")
    tag = serializers.CharField(source="tag.name")
    du_failures = serializers.IntegerField()
    failures = serializers.IntegerField(help_text="Those that are, or may be, dangerous.")
    last = serializers.DateField()


class EquipmentGroupDetailSerializer(EquipmentGroupSerializer):
    years = GroupYearSerializer(many=True)
    repeaters = RepeaterSerializer(many=True, help_text="Tags that have failed more than once.")


class DueTestSerializer(serializers.Serializer):
    plant = serializers.CharField(source="tag.plant")
    tag = serializers.CharField(source="tag.name")
    kind = serializers.CharField(help_text="proof or partial")
    last = serializers.DateField(allow_null=True)
    due = serializers.DateField(allow_null=True)
    state = serializers.CharField(help_text=f"One of: {', '.join(STATES)}.")
    days_late = serializers.IntegerField()
    deferred_until = serializers.DateField(allow_null=True)


class CompanyRecordSerializer(serializers.ModelSerializer):
    record: Any = serializers.StringRelatedField()
    equipment_group: Any = serializers.StringRelatedField()
    plant = serializers.CharField(source="of_plant", help_text="Empty for the experience of all plants.")
    latest_revision = serializers.IntegerField(
        source="record.latest_id", help_text="Its id, to approve it by."
    )

    class Meta:
        model = Evidence
        fields = (
            "id",
            "record",
            "latest_revision",
            "equipment_group",
            "plant",
            "based_on",
            "prior_rate_per_h",
        )
