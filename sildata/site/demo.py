"""The starter library and an invented plant, for a first look."""

import csv
import io
import tempfile
from collections.abc import Iterable
from pathlib import Path

from django.core.management import call_command

from calculations.models import SifState
from calculations.operated.services import operate_here
from calculations.services import recalculate_here
from sildata.core.database import write_transaction
from sildata.core.editing import editing
from sildata.core.models import ChangeSet, Via
from sildata.library.models import EquipmentType, Record, Source
from sildata.plant.models import Plant

# A wheel carries the fixtures beside this file; a checkout has them at its top.
PACKAGED = Path(__file__).parent / "fixtures"
FIXTURES = PACKAGED if PACKAGED.is_dir() else Path(__file__).parents[2] / "fixtures"

CODE, NAME = "DEMO", "Invented plant, for demonstration only"
# The change log's entry with this reason is the proof that the demo was loaded, whatever became of it.
LOADED = "Loaded the demonstration plant"


def load() -> str:
    """Load the demo once, leaving alone all that the site already has. Returns what the user should know."""
    with write_transaction(), tempfile.TemporaryDirectory() as folder:
        if ChangeSet.objects.filter(via=Via.SYSTEM, reason=LOADED).exists():
            return ""
        if Plant.objects.filter(code__iexact=CODE).exists():
            return f"The demo was not loaded, as this site already has a plant {CODE}."
        library = Path(folder)
        kept = [
            *_copy_new_rows("sources.csv", "source", Source.objects.values_list("code", flat=True), library),
            *_copy_new_rows("rates.csv", "record", Record.objects.values_list("code", flat=True), library),
        ]
        types = EquipmentType.objects.values_list("name", flat=True)
        _copy_new_rows("equipment_types.csv", "equipment", types, library)
        tables = [*sorted(library.iterdir()), FIXTURES / "demo-plant"]
        call_command("import", *map(str, tables), "--approve", stdout=io.StringIO())
        with editing(None, Via.SYSTEM, LOADED) as editor:
            plant = editor.save(Plant.objects.get(code=CODE), {"name": NAME})
    recalculate_here(SifState.objects.filter(sif__plant=plant).values_list("pk", flat=True))
    operate_here()
    return f"The demo uses this site's own {', '.join(kept)}, left as they were." if kept else ""


def _copy_new_rows(table: str, key: str, taken: Iterable[str], folder: Path) -> list[str]:
    """Returns the keys of the rows that were left out."""
    known = {code.casefold() for code in taken}
    with (FIXTURES / "library" / table).open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    if new := [row for row in rows if row[key].casefold() not in known]:
        with (folder / table).open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(new[0]))
            writer.writeheader()
            writer.writerows(new)
    return [row[key] for row in rows if row[key].casefold() in known]
