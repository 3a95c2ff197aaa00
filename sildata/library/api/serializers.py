from typing import Any

from rest_framework import serializers

from sildata.core.api.base import ByName, EditSerializer, Strict
from sildata.core.editing import Editor
from sildata.library import flags, rows, services
from sildata.library.models import Record, Revision, Source


def _figure(**options: Any) -> serializers.FloatField:
    return serializers.FloatField(required=False, allow_null=True, **options)


class FailureModeSerializer(Strict):
    mode = serializers.CharField(max_length=200)
    severity = serializers.CharField(required=False, allow_blank=True, help_text=", ".join(rows.SEVERITIES))
    unit = serializers.CharField(help_text=", ".join(rows.MODE_UNITS))
    failures = serializers.IntegerField(required=False, allow_null=True)
    exposure = _figure(help_text="Hours in service, or demands.")
    lower, mean, upper, sd = _figure(), _figure(), _figure(), _figure()
    counts_as = serializers.CharField(help_text=", ".join([*rows.CLASSES, *rows.CLASS_ABBREVIATIONS]))
    coverage = _figure(help_text="The share that diagnostics detect. A dangerous mode must state it.")


class FieldSampleSerializer(Strict):
    installation = serializers.CharField(max_length=200)
    failures = serializers.IntegerField()
    hours = serializers.FloatField()


class DerivedFiguresSerializer(serializers.Serializer):
    rates = serializers.DictField(child=serializers.FloatField(), help_text="Per hour.")
    no_effect, pfd_fixed, dc, sff, mtbf_h = _figure(), _figure(), _figure(), _figure(), _figure()
    uncertainty = serializers.DictField(child=serializers.FloatField())
    bounds = serializers.ListField(
        child=serializers.FloatField(),
        allow_null=True,
        help_text="λDU's 5th percentile, 70% upper bound and 95th percentile.",
    )
    no_bounds = serializers.CharField(help_text="Why there are no bounds.")
    steps = serializers.ListField(child=serializers.CharField())


class RecordFlagSerializer(serializers.Serializer):
    kind = serializers.CharField(help_text=", ".join(flags.KINDS))
    text = serializers.CharField()


class RevisionDifferenceSerializer(serializers.Serializer):
    field = serializers.CharField()
    label: Any = serializers.CharField()
    before = serializers.CharField()
    after = serializers.CharField()


class RevisionSerializer(serializers.ModelSerializer):
    record: Any = serializers.SlugRelatedField("code", read_only=True)
    source: Any = ByName("code", queryset=Source.objects.all())
    equipment = serializers.CharField(required=False, allow_null=True, allow_blank=True, max_length=200)
    style: Any = serializers.ChoiceField(Revision.Style.choices, required=False)
    modes = FailureModeSerializer(many=True, required=False)
    samples = FieldSampleSerializer(many=True, required=False)
    derived = DerivedFiguresSerializer(source="figures", read_only=True)
    created_by: Any = serializers.StringRelatedField(allow_null=True)
    approved_by: Any = serializers.StringRelatedField(allow_null=True)
    caveat = serializers.CharField(source="source.caveat", read_only=True)

    class Meta:
        model = Revision
        fields = (
            *("id", "record", "number", "status", "status_reason", *Revision.CONTENT, "derived", "caveat"),
            *("reason", "created_by", "created_at", "approval", "approved_by", "approved_at"),
            "countersigns",
        )


class RecordSerializer(EditSerializer):
    """Writing a revision's fields here adds a draft, in which those left out keep their values."""

    approved = RevisionSerializer(read_only=True, allow_null=True)
    draft = RevisionSerializer(read_only=True, allow_null=True)
    flags = RecordFlagSerializer(many=True, read_only=True)
    uncompared = serializers.CharField(
        read_only=True, help_text="Why a vendor's approved λDU could not be compared with anything."
    )

    class Meta:
        model = Record
        fields = ("id", "code", "approved", "draft", "flags", "uncompared", "reason")

    def get_fields(self) -> dict[str, Any]:
        fields = RevisionSerializer().get_fields()
        content = {name: fields[name] for name in Revision.CONTENT}
        for field in content.values():
            field.write_only = True
        return super().get_fields() | content

    def write(self, editor: Editor, instance: Record, values: dict[str, Any]) -> None:
        services.save_record(editor, instance, values)
