"""Times the impact preview of a record that many SIFs use, beside the engine's own share of it.

    python -m tests.benchmarks.impact [SIFS]

It runs on a new SQLite database, and measures processor time. The rates are illustrative.
"""

import os
import sys
import tempfile
import time
from contextlib import contextmanager
from unittest.mock import patch

import django

RECORDS = {"A": "PT", "B": "PT", "C": "PT", "L": "PLC", "Y1": "XY", "Y2": "XY", "V1": "XV", "V2": "XV"}


def build(count):
    from sildata.core.editing import editing
    from sildata.plant.models import Sif, Tag
    from sildata.plant.services import set_structures
    from tests.builders import group, make_plant, make_record

    plant, structures = make_plant(), {}
    records = {code: make_record(code, lambda_dd=300) for code in sorted(set(RECORDS.values()))}
    with editing(None, "command") as editor:
        for n in range(count):
            regime = {"plant": plant, "test_interval_h": 8760.0 * (1 + n % 3), "test_coverage": 0.9}
            for name, code in RECORDS.items():
                editor.stage(Tag(), {"name": f"{name}-{n}", "record": records[code], **regime})
            values = {"plant": plant, "name": f"SIF-{n}", "mission_time_h": 175200.0, "target_sil": 2}
            structures[editor.save(Sif(), values)] = [
                group("Sensors", "2oo3", f"A-{n}, B-{n}, C-{n}", beta=0.05),
                group("Logic", "1oo1", f"L-{n}"),
                group("Valves", "1oo2", f"Y1-{n} + V1-{n}, Y2-{n} + V2-{n}", beta=0.1),
            ]
        set_structures(editor, structures)
    return records


@contextmanager
def timed(label):
    start = time.process_time()
    yield
    print(f"{label:40}{time.process_time() - start:6.2f} s", flush=True)


def main(count):
    from calculations import impact
    from calculations.evaluation import quick_result
    from calculations.library_pages import changes
    from sildata.core.commands import migrate
    from sildata.core.database import write_transaction
    from tests.builders import make_record, make_user

    @contextmanager
    def timed_lock():
        with timed("  the write lock is held for"), write_transaction():
            yield

    migrate()
    records, user = build(count), make_user("approver", "approver")
    draft = make_record("XV", approved=False, lambda_du=3000).draft
    valves = list(records["XV"].tags.values_list("pk", flat=True))
    previews = {
        "Approval": changes.approval([draft]),
        f"Replacement on {len(valves):,} tags": changes.replacement(
            user, records["XV"], records["XY"], valves
        ),
    }
    for label, change in previews.items():
        with patch.object(impact, "write_transaction", timed_lock), timed(label):
            moves = impact.preview(user, change).moves
    with timed(f"The engine alone, {2 * len(moves):,} times"):
        for move in moves:
            quick_result(move.before.snapshot), quick_result(move.after.snapshot)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.pop("DATABASE_URL", None)
        os.environ.update(SILDATA_HOME=home, DJANGO_SETTINGS_MODULE="sildata.site.settings")
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        django.setup()
        main(int(sys.argv[1]) if sys.argv[1:] else 2000)
