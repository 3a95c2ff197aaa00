"""Times `sildata import` beside a bare `bulk_create` of as many rows.

    python tests/benchmarks/importing.py FOLDER [LARGER_FOLDER]

Each folder holds the import tables of a plant with its history. Every step runs in a process of its own
on a new SQLite database, and its processor time is measured, so other work on the machine counts for little.
"""

import csv
import os
import resource
import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path


def count_rows(folder):
    total = 0
    for path in folder.glob("*.csv"):
        with path.open(encoding="utf-8-sig", newline="") as file:
            total += sum(1 for _ in csv.reader(file)) - 1
    return total


def bare(folder):
    """Proof tests, the commonest and narrowest row: no reading, no checks, no change log."""
    from django.db import transaction

    from sildata.operations.models import Test
    from sildata.plant.models import Plant, Tag

    plant, rows = Plant.objects.create(code="BARE"), count_rows(folder)
    tags = Tag.objects.bulk_create(Tag(plant=plant, name=n, test_interval_h=8760) for n in range(rows // 10))
    days = [date(2010, 1, 1) + timedelta(365 * n) for n in range(11)]
    start = time.process_time(), time.monotonic()
    with transaction.atomic():
        tests = (Test(tag=tags[n % len(tags)], date=days[n // len(tags)], kind="proof") for n in range(rows))
        Test.objects.bulk_create(tests, 500)
    return start


def imported(folder):
    from sildata.exchange.importing import Import
    from sildata.exchange.reading.files import files_in

    start = time.process_time(), time.monotonic()
    outcome = Import(files_in([folder]), approve=True).run()
    assert outcome.applied, outcome.problems[:3]
    return start


def step(name, folder):
    import django

    django.setup()
    from sildata.core.commands import migrate

    migrate()
    processor, clock = {"bare": bare, "import": imported}[name](Path(folder))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(time.process_time() - processor, time.monotonic() - clock, megabytes)


def measure(label, name, folder, home):
    environment = {**os.environ, "SILDATA_HOME": home, "DJANGO_SETTINGS_MODULE": "sildata.site.settings"}
    environment.pop("DATABASE_URL", None)
    printed = subprocess.check_output([sys.executable, __file__, "--step", name, folder], env=environment)
    seconds, elapsed, megabytes = map(float, printed.split())
    times = f"{seconds:7.1f} s ({elapsed:.1f} s elapsed)"
    print(f"{label:18}{count_rows(folder):>10,} rows {times} {megabytes:6.0f} MB", flush=True)
    return seconds


def main(folder, larger=None):
    with tempfile.TemporaryDirectory() as scratch:
        baseline = measure("bulk_create", "bare", folder, f"{scratch}/bare")
        first = measure("import", "import", folder, f"{scratch}/import")
        measure("the same again", "import", folder, f"{scratch}/import")
        print(f"The import takes {first / baseline:.1f} times the baseline.")
        if larger:
            ratio = measure("larger import", "import", larger, f"{scratch}/larger") / first
            print(f"{count_rows(larger) / count_rows(folder):.1f} × the rows take {ratio:.1f}× the time.")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--step"]:
        step(*sys.argv[2:])
    else:
        main(*map(Path, sys.argv[1:]))
