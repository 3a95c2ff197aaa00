"""What reports take from people: their words, and the letterhead."""

from base64 import b64decode
from typing import Any

from django.core.files.uploadedfile import SimpleUploadedFile
from rest_framework import serializers

from reports.forms import small_png
from reports.models import Letterhead, Logo, PlantText, SifText
from sildata.core.api.base import EditSerializer
from sildata.core.api.single import Single
from sildata.core.editing import Editor


class SifReportTextSerializer(EditSerializer):
    class Meta:
        model = SifText
        fields = (*(field.name for field in SifText.written_fields()), "reason")


class PlantReportTextSerializer(EditSerializer):
    class Meta:
        model = PlantText
        fields = (*(field.name for field in PlantText.written_fields()), "reason")


class LogoField(serializers.CharField):
    def to_representation(self, logo: Any) -> str:
        return logo.data_url


class LetterheadSerializer(EditSerializer):
    logo = LogoField(
        required=False, allow_null=True, help_text="A PNG or JPEG file, as `data:image/png;base64,…`."
    )

    class Meta:
        model = Letterhead
        fields = ("company", "paper", "logo", "reason")

    def validate_logo(self, address: str | None) -> Logo | None:
        held = self.instance.logo if self.instance else None
        if address is None or (held and address == held.data_url):
            return held if address else None
        try:
            content = b64decode(address.rpartition(",")[2], validate=True)
        except ValueError:
            raise serializers.ValidationError("This is not base64.") from None
        return Logo(png=small_png(SimpleUploadedFile("logo", content)))

    def write(self, editor: Editor, instance: Letterhead, values: dict[str, Any]) -> None:
        if (logo := values.get("logo")) and not logo.pk:
            logo.save()
        editor.save(instance, values)


class SifReportText(Single):
    """The parts of the SIF's report that an engineer writes."""

    serializer_class, owner = SifReportTextSerializer, "sif"


class PlantReportText(Single):
    """The parts of the plant's report that an engineer writes."""

    serializer_class, owner = PlantReportTextSerializer, "plant"


class CompanyLetterhead(Single):
    """How reports look. Changing it needs the admin role on all plants."""

    serializer_class = LetterheadSerializer

    def find(self) -> Letterhead:
        return Letterhead.current()


ROUTES = {
    "sifs/<int:id>/report-text": SifReportText,
    "plants/<int:id>/report-text": PlantReportText,
    "letterhead": CompanyLetterhead,
}
