"""Signs of life from the workers and beat.

They are kept in the broker: every machine reaches it, and unlike the database it has no write lock for an
import to hold. A key's time to live gives its age, so the machines' clocks need not agree.
"""

import json
import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from typing import Any

from kombu.exceptions import KombuError
from redis.exceptions import RedisError, ResponseError

from sildata import __version__
from sildata.core.jobs import PUBLISHING
from sildata.site import certificates
from sildata.site.celery import app

logger = logging.getLogger(__name__)

# The 1 is the version of a heartbeat's format.
PREFIX = "sildata:heartbeat:1:"
# A process that died is listed for this long.
KEPT_S = 3600


class NoBroker(Exception):
    pass


@dataclass(frozen=True)
class Heartbeat:
    name: str
    host: str
    # Beat has none.
    queues: list[str] = field(default_factory=list)
    # For each job in hand, how long it has been running.
    running_s: list[float] = field(default_factory=list)
    version: str = __version__


@dataclass(frozen=True)
class Heard:
    ages_s: list[tuple[Heartbeat, float]]
    broker_uptime_s: float | None


def send(heartbeat: Heartbeat) -> None:
    try:
        with _broker() as client:
            client.set(PREFIX + heartbeat.name, json.dumps(asdict(heartbeat)), ex=KEPT_S)
    except NoBroker as error:
        logger.info("No broker took the heartbeat of %s: %s", heartbeat.name, error)


def withdraw(name: str) -> None:
    """What was stopped on purpose is not reported as silent."""
    with suppress(NoBroker), _broker() as client:
        client.delete(PREFIX + name)


def listen() -> Heard:
    """Raises NoBroker."""
    with _broker() as client:
        ages_s, uptime_s = [], None
        for key in sorted(set(client.scan_iter(f"{PREFIX}*", count=1000))):
            value, left_ms = client.pipeline().get(key).pttl(key).execute()
            if value:
                ages_s.append((Heartbeat(**json.loads(value)), KEPT_S - left_ms / 1000))
        # A hosted Redis may withhold INFO.
        with suppress(ResponseError):
            uptime_s = client.info("server").get("uptime_in_seconds")
        return Heard(ages_s, uptime_s)


@contextmanager
def _broker() -> Iterator[Any]:
    try:
        with app.connection_for_write(transport_options=PUBLISHING) as connection:
            yield connection.default_channel.client  # type: ignore[attr-defined]
    except (KombuError, RedisError, OSError) as error:
        raise NoBroker(certificates.explain(error)) from error
