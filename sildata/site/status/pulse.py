"""Has every worker and beat send its heartbeat, however it was started."""

import socket
import time
from typing import Any

from celery import bootsteps, signals
from celery.worker import state

from sildata.site.celery import app
from sildata.site.status import heartbeats
from sildata.site.status.heartbeats import Heartbeat

EVERY_S = 5


class Pulse(bootsteps.StartStopStep):
    """Runs in the loop that takes messages: it goes on during a long job, and ends if that loop hangs."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    timer: Any = None

    def start(self, consumer: Any) -> None:
        self.send(consumer)
        self.timer = consumer.timer.call_repeatedly(EVERY_S, self.send, (consumer,))

    def stop(self, consumer: Any) -> None:
        if self.timer:
            self.timer.cancel()

    def shutdown(self, consumer: Any) -> None:
        self.stop(consumer)
        heartbeats.withdraw(consumer.hostname)

    def send(self, consumer: Any) -> None:
        queues = sorted(queue.name for queue in consumer.task_consumer.queues)
        running_s = [
            time.time() - job.time_start
            for job in list(state.active_requests)
            if job.time_start and "sweep" not in job.name
        ]
        heartbeats.send(Heartbeat(consumer.hostname, socket.gethostname(), queues, running_s))


def _on_tick(**_: Any) -> None:
    host = socket.gethostname()
    heartbeats.send(Heartbeat(f"beat@{host}", host))


def _on_beat_start(**_: Any) -> None:
    # Beat counts as alive for as long as it sends its messages.
    signals.after_task_publish.connect(_on_tick)


def connect() -> None:
    app.steps["consumer"].add(Pulse)
    signals.beat_init.connect(_on_beat_start)
