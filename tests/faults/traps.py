"""Makes a fault strike at a known point of a job. `main` is `sildata`, with the traps laid in its workers.

A trap is a file, named for its point or its SIF, that says what happens there: `hold`, `raise` or `die`.
"""

import os
import signal
import time
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from pathlib import Path

from tests.live.site import wait_for

# For each task: the point's name, and the function before which it lies.
POINTS = {
    "calculations.recalculate": [
        (lambda document, *_: document["name"], "calculations.evaluation", "calculate")
    ],
    # Every row is written, and the transaction is still open.
    "exchange.work": [("import", "sildata.exchange.importing", "affected_sifs")],
    # The body is laid out and the front page is not; then, the whole is about to be stored.
    "reports.render": [("layout", "reports.pdf.compose", "pack"), ("store", "reports.jobs", "_store")],
}


class Traps:
    def __init__(self, folder):
        self.folder = Path(folder)

    @contextmanager
    def laid(self, point, action):
        (self.folder / "draft").write_text(action)
        (self.folder / "draft").replace(self.folder / point)
        try:
            yield
        finally:
            for suffix in ("", ".held", ".log"):
                (self.folder / f"{point}{suffix}").unlink(missing_ok=True)

    @contextmanager
    def holding(self, point, start):
        """Calls `start`, and gives the id of the first process to reach the point, which waits there."""
        with self.laid(point, "hold"):
            start()
            yield wait_for(lambda: self.visitors(point), what=f"a worker to reach {point}")[0]

    def visitors(self, point):
        log = self.folder / f"{point}.log"
        return [int(pid) for pid in log.read_text().split()] if log.exists() else []

    def note(self, point):
        with (self.folder / f"{point}.log").open("a") as log:
            print(os.getpid(), file=log)

    def reach(self, point):
        trap = self.folder / point
        try:
            if (action := trap.read_text()) == "hold":
                trap = trap.rename(self.folder / f"{point}.held")
        except FileNotFoundError:
            return
        self.note(point)
        if action == "die":
            os.kill(os.getpid(), signal.SIGKILL)
        if action == "raise":
            raise ArithmeticError("Trapped")
        while trap.exists():
            time.sleep(0.02)


def main(folder):
    from celery.signals import task_postrun, task_prerun

    from sildata.site import cli

    traps = Traps(folder)

    @cache
    def lay(point, module, name):
        real = getattr(import_module(module), name)

        def trapped(*arguments, **options):
            traps.reach(point(*arguments) if callable(point) else point)
            return real(*arguments, **options)

        setattr(import_module(module), name, trapped)

    task_prerun.connect(lambda task, **_: [lay(*each) for each in POINTS.get(task.name, ())], weak=False)
    task_postrun.connect(lambda task, **_: traps.note(task.name), weak=False)
    cli.main()
