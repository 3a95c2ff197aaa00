"""What `backup`, `restore` and `check-integrity` share."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.core.management import CommandError
from django.db import OperationalError, ProgrammingError, connection
from psycopg.errors import InsufficientPrivilege

from sildata.site.backup.manifest import BackupError


def database_name() -> str:
    """A scheduled job that lacks the site's environment finds another database, or the one before a move."""
    return f"the {connection.display_name} database {connection.settings_dict['NAME']}"


@contextmanager
def refusing(path: Path, outcome: str) -> Iterator[None]:
    # So that a service manager's stop tidies up as Ctrl-C does.
    usual = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    except BackupError as error:
        raise CommandError(f"{path} {outcome}. {error}") from None
    except (OperationalError, ProgrammingError) as error:
        if isinstance(error, ProgrammingError) and not isinstance(error.__cause__, InsufficientPrivilege):
            raise
        raise CommandError(f"{path} {outcome}. The database cannot be used: {error}") from None
    except OSError as error:
        named = error.filename and not str(error.filename).endswith((path.name, ".partial"))
        where = f": {error.filename}" if named else ""
        raise CommandError(f"{path} {outcome}. {error.strerror or error}{where}.") from None
    finally:
        signal.signal(signal.SIGTERM, usual)
