from celery import shared_task

from sildata.exchange import jobs


@shared_task(name="exchange.work")
def work(upload_id: int) -> None:
    jobs.work(upload_id)


@shared_task(name="exchange.sweep")
def sweep() -> None:
    jobs.sweep()
