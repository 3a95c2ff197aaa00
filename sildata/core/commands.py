"""The base of every command that uses the database."""

import fcntl
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, call_command
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.dispatch import Signal
from tqdm import tqdm

from sildata import __version__

T = TypeVar("T")

# Sent once the database is up to date, before the command does its own work.
started = Signal()
# Logins, lock-outs, and what Django makes for itself. Their migrations are not ours to promise.
OTHERS_APPS = {"auth", "axes", "contenttypes", "sessions"}


class DatabaseCommand(BaseCommand):
    """Creates or upgrades the database first, and turns a refusal into a message without a traceback."""

    upgrades_first = True
    requires_system_checks = []
    suppressed_base_arguments = {
        "--version",
        "--verbosity",
        "--settings",
        "--pythonpath",
        "--traceback",
        "--no-color",
        "--force-color",
    }

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            if self.upgrades_first:
                migrate()
                started.send(type(self))
            return super().execute(*args, **options)
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from error
        except OperationalError as error:
            raise CommandError(f"The database cannot be used: {error}") from error


@contextmanager
def migration_lock() -> Iterator[None]:
    """Commands started together on a new site take turns."""
    with (settings.SILDATA_HOME / "migrate.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def unknown_migration(keys: Iterable[tuple[str, str]], loader: MigrationLoader) -> str:
    """The first of them that this release does not have, as `app.name`."""
    replaced = {tuple(key) for migration in loader.disk_migrations.values() for key in migration.replaces}
    unknown = {key for key in keys if key[0] not in OTHERS_APPS} - replaced - set(loader.disk_migrations)
    return ".".join(min(unknown)) if unknown else ""


def awaits_upgrade(executor: MigrationExecutor) -> bool:
    """Refuses a later release's database: this one would misread it, and miss its rules in writing."""
    if unknown := unknown_migration(executor.loader.applied_migrations, executor.loader):
        raise CommandError(
            f"A later version than {__version__} has upgraded the database, with the migration {unknown}. "
            "Install that one."
        )
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def migrate() -> None:
    with migration_lock():
        if awaits_upgrade(MigrationExecutor(connection)):
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def progress(items: Iterable[T], description: str, total: int | None = None) -> Iterable[T]:
    """A progress bar on a terminal, once the work has taken a second."""
    return tqdm(items, description, total, leave=False, delay=1, disable=None)
