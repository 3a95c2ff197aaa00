"""Checks or imports an upload, in a worker or at once."""

import json
import logging
import shutil
import time
from contextlib import suppress
from datetime import timedelta
from functools import partial

from django.utils import timezone

from sildata.core.database import write_transaction
from sildata.core.jobs import MAX_ATTEMPTS, wake
from sildata.core.outages import DATABASE_FAULTS, try_later
from sildata.exchange.importing import Import
from sildata.exchange.models import SavedMapping, Upload, UploadQuerySet
from sildata.exchange.outcome import Outcome
from sildata.exchange.reading.files import File

logger = logging.getLogger(__name__)
Status = Upload.Status

LEASE = timedelta(minutes=1)
KEPT = timedelta(days=7)


def work(upload_id: int) -> None:
    held = Upload.objects.waiting().filter(pk=upload_id).claim(LEASE)
    try:
        # The status commits with the data, so an import is never applied twice, whoever dies when.
        with write_transaction():
            if not (upload := held.select_related("owner").first()):
                return
            outcome = _run(upload)
            status = Status.IMPORTED if outcome.applied else Status.READY if outcome.sound else Status.REFUSED
            overtaken = upload.status == Status.IMPORTING and not outcome.applied
            held.update(status=status, outcome=_storable(outcome), overtaken=overtaken, lease_token=None)
    except DATABASE_FAULTS as error:
        try_later(held, error, _fail)
    except Exception as error:
        logger.exception("Upload %s broke off", upload_id)
        with write_transaction():
            _fail(held, f"The import broke off with an internal error ({type(error).__name__}).")
    else:
        if outcome.applied:
            shutil.rmtree(upload.folder, ignore_errors=True)


def _run(upload: Upload) -> Outcome:
    if not (upload.owner.is_active and upload.owner.can_edit):
        outcome = Outcome()
        outcome.refuse("", None, "", "You no longer have the engineer role.")
        return outcome
    files = [File(upload.folder / str(number), name) for number, name in enumerate(upload.files)]
    mappings = list(SavedMapping.objects.filter(owner=upload.owner))
    report = partial(_write_progress, upload)
    report(0, 0)
    job = Import(files, upload.owner, upload.choices, upload.approve, upload.reason, report, mappings)
    if upload.status == Status.IMPORTING:
        return job.run(expected_digest=upload.outcome["digest"])
    return job.run(dry_run=True)


def _storable(outcome: Outcome) -> object:
    # Messages quote cells, and PostgreSQL stores no NUL.
    return json.loads(json.dumps(outcome.as_dict()).replace("\\\\", "\\u005c").replace("\\u0000", "\\u2400"))


def _fail(uploads: UploadQuerySet, message: str) -> None:
    outcome = Outcome()
    outcome.refuse("", None, "", f"{message} Nothing was imported.")
    uploads.update(status=Status.FAILED, outcome=outcome.as_dict())


def _write_progress(upload: Upload, done: int, total: int) -> None:
    """To a file: nothing that the import's transaction writes can be seen before it ends."""
    with suppress(OSError):
        (upload.folder / "progress.new").write_text(json.dumps([done, total, str(upload.lease_token)]))
        (upload.folder / "progress.new").replace(upload.folder / "progress")


def progress_of(upload: Upload) -> dict[str, int] | None:
    """None unless a worker is at it now."""
    with suppress(OSError):
        done, total, token = json.loads((upload.folder / "progress").read_text())
        if upload.busy and token == str(upload.lease_token):
            return {"rows": done, "of": max(total, done)}
    return None


def _is_alive(upload: Upload) -> bool:
    with suppress(OSError):
        beat = (upload.folder / "progress").stat().st_mtime
        return bool(progress_of(upload)) and time.time() - beat < LEASE.total_seconds()
    return False


def sweep() -> None:
    """Wake a worker for uploads that seem forgotten, give up on those that keep killing it, drop old ones."""
    lost = [upload.pk for upload in Upload.objects.waiting().lost().defer("outcome") if not _is_alive(upload)]
    if lost:
        with write_transaction():
            still = Upload.objects.waiting().lost().filter(pk__in=lost)
            message = f"The worker stopped {MAX_ATTEMPTS} times before it finished."
            _fail(still.filter(attempts__gte=MAX_ATTEMPTS), message)
            wake("exchange.work", list(still.values_list("pk", flat=True)))
            still.update(queued_at=timezone.now())
    for upload in Upload.objects.filter(created_at__lt=timezone.now() - KEPT).defer("outcome"):
        shutil.rmtree(upload.folder, ignore_errors=True)
        upload.delete()
