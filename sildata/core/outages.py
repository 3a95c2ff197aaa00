"""A job that the database fails is not at fault itself, so it is tried again."""

import logging
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from django.db import InterfaceError, InternalError, OperationalError, connection

from sildata.core.database import write_transaction
from sildata.core.jobs import MAX_ATTEMPTS, JobQuerySet

logger = logging.getLogger(__name__)
Q = TypeVar("Q", bound=JobQuerySet)

# A restart, a full disk, or on SQLite a long wait for the lock.
DATABASE_FAULTS = (OperationalError, InterfaceError, InternalError)
# Without the database's own words, which may name its machine.
UNSTORED = f"The database failed this job {MAX_ATTEMPTS} times. Its disk may be full; the log has the cause."


def try_later(held: Q, error: Exception, fail: Callable[[Q, str], None]) -> None:
    """Leave the job to the sweep. If even that cannot be written, its lease ends by itself."""
    logger.error("The database failed a job: %s", error)
    with suppress(*DATABASE_FAULTS):
        if not connection.is_usable():
            connection.close()
        with write_transaction():
            fail(held.filter(attempts__gte=MAX_ATTEMPTS), UNSTORED)
            held.update(lease_token=None, lease_until=None)
