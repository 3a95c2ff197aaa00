"""What background jobs share. A job is a database row; a message only wakes a worker to look at it."""

import logging
from collections.abc import Iterable
from datetime import timedelta
from typing import Any, Self, TypeVar
from uuid import uuid4

from celery import current_app
from django.db import models, transaction
from django.db.models import F, Q
from django.utils import timezone
from kombu.exceptions import KombuError
from redis.exceptions import RedisError

from sildata.core.database import write_transaction

logger = logging.getLogger(__name__)
J = TypeVar("J", bound="Job")

MAX_ATTEMPTS = 3
# How long a message may take to reach a worker before the sweep sends it again.
PATIENCE = timedelta(seconds=15)
# A queue with this many messages needs no more to keep its workers going.
BUSY = 10
# A silent broker must not hold up the user's save.
PUBLISHING = {"socket_timeout": 1, "socket_connect_timeout": 1, "max_retries": 0}


class JobQuerySet(models.QuerySet[J]):
    """Call these on the rows that still wait to be done."""

    def unclaimed(self) -> Self:
        return self.filter(Q(lease_until=None) | Q(lease_until__lt=timezone.now()))

    def lost(self) -> Self:
        """Jobs whose message or worker seems to have gone missing."""
        return self.unclaimed().filter(queued_at__lt=timezone.now() - PATIENCE)

    def claim(self, lease: timedelta) -> Self:
        """Take the jobs that no worker holds. The rows returned are those still held by this claim."""
        token = uuid4()
        with write_transaction():
            self.unclaimed().filter(attempts__lt=MAX_ATTEMPTS).update(
                lease_token=token, lease_until=timezone.now() + lease, attempts=F("attempts") + 1
            )
        return self.filter(lease_token=token)


class Job(models.Model):
    queued_at = models.DateTimeField(default=timezone.now)
    attempts = models.PositiveSmallIntegerField(default=0)
    lease_token = models.UUIDField(null=True)
    lease_until = models.DateTimeField(null=True)

    class Meta:
        abstract = True


def wake(task: str, arguments: Iterable[Any]) -> None:
    """After the commit, send one message per argument. What cannot be sent is left to the sweep."""
    if waiting := [[argument] for argument in arguments]:
        transaction.on_commit(lambda: _publish(task, waiting), robust=True)


def wake_one(task: str, *, unless_busy: bool = False) -> None:
    """As `wake`, for a task that finds its own work."""
    transaction.on_commit(lambda: _publish(task, [[]], unless_busy), robust=True)


def _publish(task: str, messages: list[list[Any]], unless_busy: bool = False) -> None:
    try:
        with current_app.connection_for_write(transport_options=PUBLISHING) as connection:
            if unless_busy and _queued(connection, task) >= BUSY:
                return
            for arguments in messages:
                current_app.send_task(task, arguments, connection=connection, retry=False, ignore_result=True)
    except (KombuError, RedisError, OSError) as error:
        logger.info("No broker took %s; the job waits in the database: %s", task, error)


def _queued(connection: Any, task: str) -> int:
    queue = current_app.amqp.router.route({}, task)["queue"].name
    return connection.default_channel.queue_declare(queue).message_count
