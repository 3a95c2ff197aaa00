"""The starter library. It only adds to a site's own library, and changes nothing in it."""

import csv
import io
from pathlib import Path
from typing import NamedTuple

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from sildata.core.access import user_of
from sildata.core.models import Role
from sildata.exchange import services
from sildata.library.models import EquipmentType, Record, Source

# A wheel carries the fixtures beside this file; a checkout has them at its top.
PACKAGED = Path(__file__).parent / "fixtures"
FIXTURES = PACKAGED if PACKAGED.is_dir() else Path(__file__).parents[2] / "fixtures"


class Missing(NamedTuple):
    files: dict[str, bytes]
    # The sources and records that the site has its own of.
    kept: list[str]


def missing() -> Missing:
    found = Missing({}, [])
    for name, key, taken in (
        ("equipment_types.csv", "equipment", EquipmentType.objects.values_list("name", flat=True)),
        ("sources.csv", "source", Source.objects.values_list("code", flat=True)),
        ("rates.csv", "record", Record.objects.values_list("code", flat=True)),
    ):
        known = {code.casefold() for code in taken}
        with (FIXTURES / "library" / name).open(encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))
        if new := [row for row in rows if row[key].casefold() not in known]:
            found.files[name] = _as_csv(new)
        if key != "equipment":
            found.kept.extend(row[key] for row in rows if row[key].casefold() in known)
    return found


def _as_csv(rows: list[dict[str, str]]) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()


@require_POST
def preview(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    user.require(Role.ENGINEER, None)
    if files := [SimpleUploadedFile(name, content) for name, content in missing().files.items()]:
        try:
            return redirect(services.start(user, files, {}))
        except ValidationError as error:
            messages.error(request, " ".join(error.messages))
    else:
        messages.info(request, "This site has all of the starter library already.")
    return redirect("import")
