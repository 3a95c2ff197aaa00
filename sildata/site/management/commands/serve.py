import fcntl
import time
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from django.conf import settings
from django.core.management import CommandError

from sildata.core.commands import DatabaseCommand
from sildata.site import demo
from sildata.site.passwords import FIRST_USER, first_password
from sildata.site.serving import broker, web, workers
from sildata.site.serving.loading import preload
from sildata.site.serving.supervisor import Part, Supervisor

START_S = 120


class Command(DatabaseCommand):
    help = "Run the site on this computer until stopped: web server, broker and workers."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="default 8000; 0 takes any free port")
        parser.add_argument("--demo", action="store_true", help="load starter rates and an invented plant")

    def execute(self, *args: Any, **options: Any) -> Any:
        # These refusals come before the migration, so that they change nothing.
        with _only_server(), web.listen(options["port"]) as self.listener:
            if not settings.REDIS_URL:
                broker.prepare()
            elif warning := broker.warning():
                self.stderr.write(warning)
            return super().execute(*args, **options)

    def handle(self, *args: Any, **options: Any) -> None:
        if options["demo"] and (notice := demo.load()):
            self.stdout.write(notice)
        preload()
        parts: dict[str, Part] = {
            "broker": broker.run,
            "web server": lambda: web.WebServer(self.listener).run(),
            **{f"{queue} worker": partial(workers.work, queue) for queue in workers.PROCESSES},
            "beat": workers.beat,
        }
        if settings.REDIS_URL:
            del parts["broker"]
        port = self.listener.getsockname()[1]
        with Supervisor(parts, settings.SILDATA_HOME / "processes.json", broker.tidy) as supervisor:
            for name in parts:
                supervisor.start(name)
                if name == "broker":
                    supervisor.watch(until=lambda: not broker.fault())
            deadline = time.monotonic() + START_S
            if supervisor.watch(until=lambda: web.answers(port) or time.monotonic() > deadline):
                if time.monotonic() > deadline:
                    raise CommandError(f"The site did not answer within {START_S} s of its start.")
                local = f"http://{web.HOST}:{port}/"
                self._announce(
                    f"{local}, for the TLS proxy at {settings.SILDATA_URL}" if settings.BEHIND_TLS else local
                )
                supervisor.watch()

    def _announce(self, address: str) -> None:
        if password := first_password():
            login = f"Log in as {FIRST_USER} with the password {password}\nIt is shown only this once."
        else:
            login = "Lost a password? `sildata password USER` prints a new one."
        self.stdout.write(
            f"sildata is running at {address}\n{login}\n"
            f"Its data is in {settings.SILDATA_HOME}\nPress Ctrl-C to stop it."
        )
        self.stdout.flush()


@contextmanager
def _only_server() -> Iterator[None]:
    with (settings.SILDATA_HOME / "serve.lock").open("w") as lock:
        # The processes of a server that was just killed hold the lock a moment longer.
        for _ in range(10):
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            except BlockingIOError:
                time.sleep(0.1)
        else:
            raise CommandError(
                f"sildata is already serving {settings.SILDATA_HOME}. "
                "Stop it first, or set SILDATA_HOME to another folder."
            )
        yield
