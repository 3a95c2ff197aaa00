"""The starter library and an invented plant, for a first look."""

import io
import tempfile
from pathlib import Path

from django.core.management import call_command

from calculations.models import SifState
from calculations.operated.services import operate_here
from calculations.services import recalculate_here
from sildata.core.database import write_transaction
from sildata.core.editing import editing
from sildata.core.models import ChangeSet, Via
from sildata.plant.models import Plant
from sildata.site import starter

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
        files, kept = starter.missing()
        for name, content in files.items():
            Path(folder, name).write_bytes(content)
        tables = [*(Path(folder, name) for name in files), starter.FIXTURES / "demo-plant"]
        call_command("import", *map(str, tables), "--approve", stdout=io.StringIO())
        with editing(None, Via.SYSTEM, LOADED) as editor:
            plant = editor.save(Plant.objects.get(code=CODE), {"name": NAME})
    recalculate_here(SifState.objects.filter(sif__plant=plant).values_list("pk", flat=True))
    operate_here()
    return f"The demo uses this site's own {', '.join(kept)}, left as they were." if kept else ""
