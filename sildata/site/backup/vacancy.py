"""Whether a site may be restored into: it is stopped, and holds nobody's work."""

import fcntl
import time
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.db import connection
from django.db.migrations.state import ProjectState

from sildata.site.backup import schema
from sildata.site.backup.manifest import BackupError

USERS, LOG = "core.user", "core.change"
# A first start fills these by itself. Whatever a user does to them shows in the change log.
INCIDENTAL = {"core.changeset", "library.policy"}


@contextmanager
def stopped() -> Iterator[None]:
    """Also keeps `serve` from starting meanwhile."""
    with (settings.SILDATA_HOME / "serve.lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise BackupError(f"sildata is running on {settings.SILDATA_HOME}. Stop it first.") from None
        if connection.vendor == "postgresql":
            _check_alone()
        yield


def check_empty(state: ProjectState) -> None:
    held = []
    for model in schema.carried(state):
        name, rows = schema.label(model), model._base_manager.all()
        if name == LOG:
            rows = rows.exclude(kind=USERS)
        # The one user is the administrator that a first start creates.
        if name not in INCIDENTAL and (count := rows.count()) > (name == USERS):
            held.append((count, str(model._meta.verbose_name_plural)))
    if held:
        examples = ", ".join(f"{name}: {count}" for count, name in sorted(held, reverse=True)[:4])
        raise BackupError(
            f"This site is not empty ({examples}). Set SILDATA_HOME to a new folder, "
            "and DATABASE_URL, if you use it, to a new database."
        )


def _check_alone() -> None:
    """A web server or worker may run on another machine, where no lock file shows it."""
    # A process that has just ended, or a health check, lingers a moment.
    for _ in range(20):
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND "
                "usename = session_user AND backend_type = 'client backend' AND pid <> pg_backend_pid()"
            )
            if not (others := cursor.fetchone()[0]):
                return
        time.sleep(0.1)
    raise BackupError(
        f"The database is in use (other connections: {others}). Stop the site's web server and workers first."
        " A pooler such as PgBouncer keeps idle connections: restart it, and restore straight to PostgreSQL."
    )
