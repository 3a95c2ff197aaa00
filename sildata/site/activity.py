"""One line in the log for each request and each job."""

import logging
import time
from collections.abc import Callable
from typing import Any

from celery import Task
from celery.signals import task_postrun, task_prerun
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils.functional import empty

logger = logging.getLogger("sildata.activity")

# Polls, health checks and sweeps come every few seconds. They are logged only if slower than this, or failed.
ROUTINE_MS = 1000


def log_requests(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        began = time.monotonic()
        response = get_response(request)
        status = response.status_code
        routine = request.method == "GET" and (status == 204 or (request.path, status) == ("/health/", 200))
        _log(
            f"{request.method} {request.path} {status}",
            began,
            failed=status >= 500,
            routine=routine,
            method=request.method,
            path=request.path,
            status=status,
            user=_username(request),
            client=request.META.get("REMOTE_ADDR"),
        )
        return response

    return middleware


def log_jobs() -> None:
    task_prerun.connect(_job_began)
    task_postrun.connect(_job_ended)


def _job_began(task: Task, **_: Any) -> None:
    task.request.update(began=time.monotonic())


def _job_ended(task: Task, state: str | None = None, **_: Any) -> None:
    _log(
        f"{task.name} {state}",
        task.request.get("began"),
        failed=state != "SUCCESS",
        routine=any(entry["task"] == task.name for entry in settings.CELERY_BEAT_SCHEDULE.values()),
        task=task.name,
        state=state,
    )


def _log(message: str, began: float, *, failed: bool, routine: bool, **fields: Any) -> None:
    duration_ms = round((time.monotonic() - began) * 1000, 1)
    if failed or not routine or duration_ms > ROUTINE_MS:
        logger.log(
            logging.ERROR if failed else logging.INFO, message, extra={**fields, "duration_ms": duration_ms}
        )


def _username(request: HttpRequest) -> str | None:
    """Only if the request has looked its user up: the log must not need the database."""
    user = getattr(request, "user", None)
    if getattr(user, "_wrapped", None) is empty:
        return None
    return getattr(user, "username", None) or None
