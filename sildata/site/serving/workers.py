"""Celery's workers and beat."""

import os
import socket
import warnings
from datetime import timedelta

from celery.exceptions import SecurityWarning

from sildata.site.celery import app

# Each queue has processes of its own, so that a long report or import holds up no recalculation.
PROCESSES = {"calculations": min(max(os.cpu_count() or 2, 2), 4), "reports": 2, "exchange": 1}
# Where cores are few, pages come first and long jobs last.
NICENESS = {"calculations": 4, "reports": 10, "exchange": 4}


def load_tasks() -> None:
    os.environ["CELERY_SKIP_CHECKS"] = "1"
    app.loader.import_default_modules()


def work(queue: str) -> None:
    os.nice(NICENESS[queue])
    warnings.simplefilter("ignore", SecurityWarning)
    _without_banners()
    app.Worker(
        hostname=f"{queue}@{socket.gethostname()}",
        queues=[queue],
        concurrency=PROCESSES[queue],
        quiet=True,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    ).start()


def beat() -> None:
    _without_banners()
    # Work left from before this start need not wait for the first interval to pass.
    for entry in app.conf.beat_schedule.values():
        entry["last_run_at"] = app.now() - timedelta(days=1)
    app.Beat(quiet=True).run()


def _without_banners() -> None:
    # The log goes to standard error.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
