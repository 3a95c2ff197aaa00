from celery import shared_task

from calculations.planning import services


@shared_task(name="planning.make")
def make(plan_id: int) -> None:
    services.make(plan_id)


@shared_task(name="planning.sweep")
def sweep() -> None:
    services.republish_lost()
