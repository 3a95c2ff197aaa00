from datetime import date
from io import BytesIO
from typing import Any

import numpy as np
from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from PIL import Image, ImageOps

from reports.models import Letterhead, Logo, PlantText, SifText
from sildata.core.editing import Editor
from sildata.core.forms import EditForm, searchable
from sildata.library.models import EquipmentType, Source

LOGO_PIXELS = (900, 300)
MOST_LOGO_PIXELS = 25_000_000


class SifTextForm(EditForm):
    class Meta(EditForm.Meta):
        model = SifText
        fields = tuple(field.name for field in SifText.written_fields())


class PlantTextForm(EditForm):
    class Meta(EditForm.Meta):
        model = PlantText
        fields = tuple(field.name for field in PlantText.written_fields())


class LetterheadForm(EditForm):
    sections = {"": ("company", "paper", "picture", "remove_logo")}

    picture = forms.FileField(
        label="Logo",
        required=False,
        help_text="A PNG or JPEG file.",
        widget=forms.FileInput({"accept": "image/png, image/jpeg"}),
    )
    remove_logo = forms.BooleanField(label="Remove the logo", required=False)

    class Meta(EditForm.Meta):
        model = Letterhead
        fields = ("company", "paper")

    def clean_picture(self) -> bytes | None:
        upload = self.cleaned_data["picture"]
        return small_png(upload) if upload else None

    def write(self, editor: Editor) -> Any:
        values = self.values()
        png, remove = values.pop("picture"), values.pop("remove_logo")
        if png or remove:
            values["logo"] = Logo.objects.create(png=png) if png else None
        return editor.save(self.instance, values)


def small_png(upload: UploadedFile) -> bytes:
    """Drawn afresh, so that nothing but its pixels reaches a report."""
    try:
        with Image.open(upload, formats=("PNG", "JPEG")) as image:
            if image.width * image.height > MOST_LOGO_PIXELS:
                raise Image.DecompressionBombError
            picture = _eight_bits(ImageOps.exif_transpose(image)).convert("RGBA")
    except Image.DecompressionBombError:
        raise ValidationError(
            f"This picture is too large. Use one of about {LOGO_PIXELS[0]} pixels across."
        ) from None
    except (OSError, SyntaxError, ValueError):
        raise ValidationError("This is not a PNG or JPEG picture that can be read.") from None
    picture.thumbnail(LOGO_PIXELS)
    picture.info.clear()
    png = BytesIO()
    picture.save(png, "PNG", optimize=True)
    return png.getvalue()


def _eight_bits(image: Image.Image) -> Image.Image:
    """Pillow would clip 16-bit grey to white, and not scale it."""
    if not image.mode.startswith("I"):
        return image
    levels = np.asarray(image)
    alpha = np.where(levels == image.info.get("transparency", -1), 0, 255)
    return Image.fromarray(np.dstack([levels >> 8, alpha]).astype(np.uint8))


class DossierForm(forms.Form):
    equipment = forms.ModelChoiceField(
        EquipmentType.objects.all(),
        label="Equipment type",
        required=False,
        widget=searchable(),
        help_text="With the narrower types below it.",
    )
    source = forms.ModelChoiceField(Source.objects.all(), required=False, widget=searchable())


class DayForm(forms.Form):
    day = forms.DateField(label="At the end of", widget=forms.DateInput({"type": "date"}))

    def __init__(self, *args: Any, today: date, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.today = today

    def clean_day(self) -> Any:
        if self.cleaned_data["day"] >= self.today:
            raise ValidationError("Choose a day before today.")
        return self.cleaned_data["day"]


class FileForm(forms.Form):
    file = forms.FileField(label="The PDF to check", widget=forms.FileInput({"accept": "application/pdf"}))
