from celery import shared_task

from calculations import backlog, services, upgrading
from calculations.jobs import TASK


@shared_task(name=TASK)
def recalculate() -> None:
    backlog.take_turn()


@shared_task(name="calculations.sweep")
def sweep() -> None:
    upgrading.mark_outdated()
    services.give_up()
    backlog.wake_if_waiting()
