"""An upload's way from preview to import, for the page and the API."""

import shutil
import zipfile
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db.models import QuerySet
from django.utils import timezone

from sildata.core.database import write_transaction
from sildata.core.jobs import wake
from sildata.core.models import Role, User
from sildata.core.text_rules import check_reason
from sildata.exchange import jobs, limits
from sildata.exchange.choice_checks import check_choices
from sildata.exchange.choices import Choices
from sildata.exchange.models import Upload
from sildata.library.models import Policy

Status = Upload.Status
# About 3,000 rows, or a second's work.
AT_ONCE_BYTES = 150_000


class OutOfTurn(Exception):
    """The upload is no longer as the user saw it."""


def uploads_of(user: User) -> QuerySet[Upload]:
    """An outcome quotes its plants' data, so it is shown only while its owner may still import."""
    user.require(Role.ENGINEER, None)
    return Upload.objects.filter(owner=user).order_by("-pk")


def may_approve_own(user: User) -> bool:
    return user.can_approve and Policy.objects.filter(single_user=True).exists()


def start(user: User, files: Sequence[UploadedFile], choices: Choices, *, approve: bool = False) -> Upload:
    """Store the files and have them checked. Nothing is imported before `confirm`."""
    user.require(Role.ENGINEER, None)
    check_choices(choices)
    if approve and not may_approve_own(user):
        raise PermissionDenied(
            "You are the author of the rates that you import, so someone else approves them."
        )
    if not 0 < len(files) <= limits.FILES:
        raise ValidationError({"files": f"Give 1 to {limits.FILES} files, or paste some cells."})
    if sum(file.size or 0 for file in files) > limits.FILE_BYTES:
        raise ValidationError({"files": f"The limit is {limits.FILE_BYTES // limits.MB} MB for one upload."})
    upload = Upload(owner=user, files=[], choices=choices, approve=approve)
    try:
        _store(upload, files)
    except OSError as error:
        shutil.rmtree(upload.folder, ignore_errors=True)
        raise ValidationError(
            {"files": f"The server could not store the files: {error.strerror}."}
        ) from error
    upload.save()
    return _run(upload)


def _store(upload: Upload, files: Sequence[UploadedFile]) -> None:
    upload.folder.mkdir(parents=True, mode=0o700)
    for number, file in enumerate(files):
        name = "".join(filter(str.isprintable, file.name or "")) or "file"
        upload.files.append(f"{number + 1}/{name}" if name in upload.files else name)
        with (upload.folder / str(number)).open("wb") as stored:
            stored.writelines(file.chunks())
        upload.size_bytes += _unpacked_size(upload.folder / str(number))


def replace(upload: Upload, files: Sequence[UploadedFile], choices: Choices) -> Upload:
    """Corrected files, read with the choices made so far. The files that they do not replace stay."""
    if upload.busy or upload.status == Status.IMPORTED:
        raise OutOfTurn("This import is under way or finished, so its files cannot change.")
    names = {file.name for file in files}
    # Under another name, they replace everything.
    kept = [
        (n, name) for n, name in enumerate(upload.files) if name not in names and names <= {*upload.files}
    ]
    with ExitStack() as opened:
        paths = ((upload.folder / str(number), name) for number, name in kept)
        others = [
            UploadedFile(opened.enter_context(p.open("rb")), name, size=p.stat().st_size) for p, name in paths
        ]
        fresh = start(upload.owner, [*others, *files], choices, approve=upload.approve)
    discard(upload)
    return fresh


def choose(upload: Upload, choices: Choices) -> Upload:
    """Check the same files again, with these choices in place of the earlier ones."""
    check_choices(choices)
    open_to_change = (Status.REFUSED, Status.READY, Status.FAILED)
    with write_transaction():
        if not Upload.objects.filter(pk=upload.pk, status__in=open_to_change).exists():
            raise OutOfTurn("This import is under way or finished, so its choices cannot change.")
        _queue(upload, Status.CHECKING, choices=choices)
    return _run(upload)


def confirm(upload: Upload, digest: str, reason: str) -> Upload:
    """Import what the preview with this digest showed. If the data has changed since, preview again."""
    check_reason(reason)
    with write_transaction():
        upload.refresh_from_db()
        if upload.status != Status.READY or upload.outcome["digest"] != digest:
            raise OutOfTurn("That preview is not the latest, or is not ready to be imported.")
        _queue(upload, Status.IMPORTING, reason=reason)
    return _run(upload)


def keep_reason(upload: Upload, reason: str) -> None:
    """For the next preview to show. Once the import is confirmed, its reason stands."""
    check_reason(reason)
    Upload.objects.filter(pk=upload.pk, status=Status.READY).update(reason=reason)


def discard(upload: Upload) -> None:
    with write_transaction():
        Upload.objects.filter(pk=upload.pk).delete()
    shutil.rmtree(upload.folder, ignore_errors=True)


def _queue(upload: Upload, status: str, **values: Any) -> None:
    fresh = {"queued_at": timezone.now(), "attempts": 0, "lease_token": None, "lease_until": None}
    Upload.objects.filter(pk=upload.pk).update(
        status=status, overtaken=False, asked_at=timezone.now(), **fresh, **values
    )


def _run(upload: Upload) -> Upload:
    if upload.size_bytes <= AT_ONCE_BYTES:
        jobs.work(upload.pk)
    else:
        wake("exchange.work", [upload.pk])
    upload.refresh_from_db()
    return upload


def _unpacked_size(path: Any) -> int:
    with (
        suppress(zipfile.BadZipFile, OSError, ValueError, NotImplementedError),
        zipfile.ZipFile(path) as archive,
    ):
        # A workbook spends about five times the bytes of a CSV file on a row.
        return sum(
            part.file_size // (1 if part.filename.endswith(".csv") else 5) for part in archive.infolist()
        )
    return int(path.stat().st_size)
