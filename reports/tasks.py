from celery import shared_task

from reports import jobs


@shared_task(name="reports.render")
def render(report_id: int) -> None:
    jobs.render(report_id)


@shared_task(name="reports.sweep")
def sweep() -> None:
    jobs.republish_lost()
