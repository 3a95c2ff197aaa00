"""Reports whose every name is as long, or as odd, as the product accepts."""

from datetime import timedelta
from io import BytesIO

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from PIL import Image

from reports.forms import small_png
from reports.models import Letterhead, Logo, PlantText, SifText
from sildata.operations.models import Bypass, Demand, Failure
from sildata.plant.models import Tag
from tests import builders

# Unicode will never assign this code point, so no machine has a font for it.
NO_FONT = "\U0010fffe"
HEBREW, ARABIC = "משאבה", "مضخة"
ODD = f"{HEBREW} 7 \u202e😀⚠\ufe0f圧力{NO_FONT} e\u0301 {ARABIC}"
# Each is a file format and Pillow's name for the way that it stores pixels.
LOGOS = [("PNG", "RGBA"), ("PNG", "P"), ("PNG", "I;16"), ("JPEG", "RGB"), ("JPEG", "L"), ("JPEG", "CMYK")]


def logo(kind, mode):
    """Mid grey all over."""
    image = (
        Image.new(mode, (60, 20), 0x8080) if mode == "I;16" else Image.new("L", (60, 20), 0x80).convert(mode)
    )
    if mode == "RGBA":
        image.putalpha(200)
    file = BytesIO()
    image.save(file, kind)
    return small_png(SimpleUploadedFile("logo", file.getvalue()))


def set_letterhead(**values):
    if png := values.pop("png", None):
        values["logo"] = Logo.objects.create(png=png)
    builders.save(Letterhead.current(), **values)


def period():
    today = timezone.localdate()
    return {"since": today - timedelta(days=30), "until": today - timedelta(days=1)}


def plant_written_with(words):
    """`words(field, longest)` gives each text. Returns the arguments for one report of each kind."""
    source = builders.make_source(
        words("source", 100),
        title=words("title", 500),
        caveat=words("caveat", 600),
        url="https://example.com/a",
    )
    record = builders.make_record(
        words("record", 100), source=source, maker=words("maker", 200), note=words("note", 9000)
    )
    plant = builders.save(builders.make_plant(), name=words("plant", 200))
    names = [words(f"tag{side}", 100) for side in "AB"]
    builders.make_tags(names, record=record, in_service=period()["since"] - timedelta(days=100))
    sif = builders.make_sif(
        words("sif", 100),
        builders.group(words("group", 100), "1oo2", ", ".join(names), beta=0.1),
        description=words("description", 500),
        hazard=words("hazard", 1000),
    )
    builders.save(
        SifText(), sif=sif, document_number=words("number", 100), conclusion=words("conclusion", 9000)
    )
    builders.save(PlantText(), plant=plant, scope=words("scope", 600))
    tag, day, moment = Tag.objects.first(), period()["until"], timezone.now() - timedelta(days=5)
    builders.save(
        Failure(), tag=tag, plant=plant, date=day, failure_class="SD", reference=words("reference", 100),
        failure_mode=words("mode", 100), description=words("failure", 14000),
    )  # fmt: skip
    builders.save(Demand(), sif=sif, date=day, kind="spurious", description=words("demand", 600))
    builders.save(
        Bypass(), tag=tag, start=moment, end=moment + timedelta(hours=1), reason=words("bypass", 600)
    )
    set_letterhead(company=words("company", 200))
    return {
        "sif": {"sif": sif},
        "plant": {"kind": "plant", "plant": plant},
        "follow_up": {"kind": "follow_up", "plant": plant, **period()},
        "dossier": {"kind": "dossier"},
    }
