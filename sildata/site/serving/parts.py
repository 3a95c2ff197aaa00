"""The parts of a deployed site, each started alone by a service manager."""

import fcntl
import logging
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError
from django.db import connection, connections
from django.db.migrations.executor import MigrationExecutor

from sildata import __version__
from sildata.core.commands import awaits_upgrade, started
from sildata.site.celery import app
from sildata.site.serving import broker, web, workers
from sildata.site.serving.loading import preload
from sildata.site.serving.supervisor import Supervisor

logger = logging.getLogger("sildata.activity")

# Made by a web server alone, so a worker that sees it shares that server's uploads.
UPLOADS = Path(settings.MEDIA_ROOT) / "uploads"


@contextmanager
def sharing_home() -> Iterator[None]:
    """Parts may share a home folder with each other, but not with `serve` or `restore`."""
    with (settings.SILDATA_HOME / "serve.lock").open("a+") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except BlockingIOError:
            raise CommandError(f"`sildata serve` or `restore` is using {settings.SILDATA_HOME}.") from None
        yield


def run_web(host: str, port: int) -> None:
    with web.listen(port, host) as listener:
        _prepare("web server")
        UPLOADS.mkdir(parents=True, exist_ok=True)
        web.WebServer(listener).run()


def run_workers() -> None:
    _prepare("worker")
    parts = {f"{queue} worker": partial(_work, queue) for queue in workers.PROCESSES}
    # Not in the home folder, which several workers may share.
    with (
        tempfile.TemporaryDirectory(prefix="sildata-") as folder,
        Supervisor(parts, Path(folder) / "processes.json", tidy=lambda: None) as supervisor,
    ):
        for name in parts:
            supervisor.start(name)
        supervisor.watch()


def run_beat() -> None:
    _prepare("beat")
    workers.beat()


def _prepare(part: str) -> None:
    _require_matching_database()
    started.send(None)
    preload()
    # A forked process must not share the connection.
    connections.close_all()
    logger.info("The %s of sildata %s is starting.", part, __version__)
    if warning := broker.warning():
        logging.getLogger(__name__).warning(warning)


def _require_matching_database() -> None:
    """A part never migrates: others, on other machines, may still be using the tables as they are."""
    if awaits_upgrade(MigrationExecutor(connection)):
        raise CommandError(
            f"The database is not ready for sildata {__version__}. "
            "Stop every part on every machine, run `sildata migrate` once, and start them again."
        )


def _work(queue: str) -> None:
    if queue == app.amqp.router.route({}, "exchange.work")["queue"].name and not UPLOADS.is_dir():
        logger.info("This worker takes no imports until a web server has made %s.", UPLOADS)
        while not UPLOADS.is_dir():
            time.sleep(1)
    workers.work(queue)
