from celery import shared_task

from calculations import services, staleness


@shared_task(name="calculations.recalculate")
def recalculate(sif_ids: list[int]) -> None:
    services.recalculate(sif_ids)


@shared_task(name="calculations.sweep")
def sweep() -> None:
    staleness.mark_outdated()
    services.republish_lost()
