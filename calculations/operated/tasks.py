from celery import shared_task

from calculations.operated import digest, services


@shared_task(name="calculations.sweep_operated")
def sweep() -> None:
    services.renew_daily()
    services.give_up()


# On the queue of the reports, since a slow mail server must hold up no calculation.
@shared_task(name="reports.send_digests")
def send_digests() -> None:
    digest.send_due()
