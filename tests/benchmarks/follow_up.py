"""Times follow-up beside a bare read of the same events as Django objects.

    python tests/benchmarks/follow_up.py FOLDER [LARGER_FOLDER]

Each folder holds the import tables of one plant with its history, and is imported into a new SQLite
database. Processor time is measured, so other work on the machine counts for little.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SILDATA = Path(sys.executable).with_name("sildata")


def measure(label, work):
    from django.db import connection

    queries = []
    with connection.execute_wrapper(lambda execute, *query: queries.append(1) or execute(*query)):
        start = time.process_time()
        work()
    print(f"  {label:38}{time.process_time() - start:7.2f} s{len(queries):7} queries", flush=True)


def in_process():
    import django

    django.setup()
    import scipy.special  # noqa: F401
    from django.test import Client

    from calculations.operated.services import operate_here
    from sildata.core.models import User
    from sildata.operations.findings import as_dict
    from sildata.operations.models import Bypass, Failure, Test
    from sildata.operations.scope import Scope
    from sildata.plant.models import Plant, Tag

    plant, client = Plant.objects.get(), Client(HTTP_HOST="localhost")
    client.force_login(User.objects.create(username="benchmark", role="viewer"))
    print(f"{plant.sifs.count():,} SIFs, {Tag.objects.count():,} tags, {Test.objects.count():,} tests")

    def dashboard():
        assert client.get("/follow-up/").status_code == 200

    measure(
        "Baseline: read the events as objects",
        lambda: [list(m.objects.all()) for m in (Tag, Test, Failure, Bypass)],
    )
    measure("Every equipment group", lambda: [as_dict(group) for group in Scope(None, plant).groups()])
    measure("Every SIF as operated", operate_here)
    dashboard()
    measure("The dashboard page", dashboard)
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([SILDATA, "follow-up", "--plant", plant.code, "--json"], check=True, capture_output=True)
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - sum(before[:2])
    print(f"  {'sildata follow-up, with start-up':38}{seconds:7.2f} s")


if __name__ == "__main__":
    if sys.argv[1:] == ["--step"]:
        in_process()
        sys.exit()
    for folder in sys.argv[1:] or sys.exit(__doc__):
        with tempfile.TemporaryDirectory() as home:
            environment = {
                **os.environ,
                "SILDATA_HOME": home,
                "DJANGO_SETTINGS_MODULE": "sildata.site.settings",
            }
            for name in ("DATABASE_URL", "REDIS_URL"):
                environment.pop(name, None)
            subprocess.run(
                [SILDATA, "import", folder, "--approve"], env=environment, check=True, capture_output=True
            )
            subprocess.run([sys.executable, "-P", __file__, "--step"], env=environment, check=True)
