import logging
import os
from typing import Any

from celery import Celery
from celery.app.amqp import AMQP
from celery.beat import SchedulingError
from kombu import Connection
from redis.exceptions import RedisError

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "sildata.site.settings")


class PromptConnection(Connection):
    def ensure_connection(self, *args: Any, **options: Any) -> Any:
        # Celery has no setting for this, and would leave a broker that has come back waiting for 30 s.
        return super().ensure_connection(*args, **{"interval_max": 4, **options})


class Messaging(AMQP):
    Connection = PromptConnection


def _without_outage_tracebacks(record: logging.LogRecord) -> bool:
    """A broker that is down takes one line to report; Celery would add two stack traces every few seconds."""
    if record.exc_info and isinstance(record.exc_info[1], SchedulingError | RedisError):
        record.msg, record.args, record.exc_info = record.getMessage().splitlines()[0], None, None
    return True


for name in ("celery.beat", "celery.worker.consumer.consumer"):
    logging.getLogger(name).addFilter(_without_outage_tracebacks)
# A message that reaches a worker as it stops is put back, which is no cause for a warning.
logging.getLogger("kombu.transport.virtual.base").addFilter(
    lambda record: not str(record.msg).startswith("Requeuing undeliverable message")
)

app = Celery("sildata", amqp=Messaging)
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
# The current app is per thread; the web server's other threads must find this one too.
app.set_default()
