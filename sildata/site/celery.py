import os
from typing import Any

from celery import Celery
from celery.app.amqp import AMQP
from kombu import Connection

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "sildata.site.settings")


class PromptConnection(Connection):
    def ensure_connection(self, *args: Any, **options: Any) -> Any:
        # Celery has no setting for this, and would leave a broker that has come back waiting for 30 s.
        return super().ensure_connection(*args, **{"interval_max": 4, **options})


class Messaging(AMQP):
    Connection = PromptConnection


app = Celery("sildata", amqp=Messaging)
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
# The current app is per thread; the web server's other threads must find this one too.
app.set_default()
