"""Freezes and renders reports. Workers and the command both come through here."""

import logging
from dataclasses import asdict
from datetime import timedelta
from typing import TYPE_CHECKING

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from reports.attachments import sha256
from reports.kinds import KINDS
from reports.models import Letterhead, Report, ReportFile, Status
from reports.models.reports import ReportQuerySet
from reports.signatures import signatures
from reports.standing import overtaken
from sildata import __version__
from sildata.core.database import write_transaction
from sildata.core.jobs import MAX_ATTEMPTS, wake
from sildata.core.models import Role, User
from sildata.core.outages import DATABASE_FAULTS, try_later

if TYPE_CHECKING:
    from reports.pdf.compose import Pdf

logger = logging.getLogger(__name__)

# Renewed with each step of progress.
LEASE = timedelta(minutes=3)
FROZEN = ("number", "revision", "basis", "notes")


def freeze(report: Report) -> None:
    """Fix, on the instance, all that the report will say. Raises ValidationError if it cannot be made."""
    kind = KINDS[report.kind]
    kind.bring_up_to_date(report)
    [basis] = kind.freeze([report])
    issued = list(Report.objects.of_document(report).filter(status=Status.ISSUED).order_by("revision"))
    since = issued[-1].basis if issued and not report.as_of else None
    letterhead = Letterhead.current()
    report.notes = {
        **kind.notes(report, basis),
        "version": __version__,
        "letterhead": {"company": letterhead.company, "logo": letterhead.logo_id, "paper": letterhead.paper},
        "changes": [asdict(change) for change in kind.changes(since, basis)] if since else [],
        "earlier": [
            {
                "revision": each.revision,
                "date": str(timezone.localdate(each.approved_at)),
                "names": [signature.name for signature in signatures(each)],
            }
            for each in issued
        ],
    }
    report.basis, report.number, report.revision = basis, kind.number(report, basis), len(issued) + 1


def render(report_id: int) -> None:
    """Make the PDF that a report waits for, unless another worker holds it."""
    held = Report.objects.pending().filter(pk=report_id).claim(LEASE)
    if (report := held.first()) is None:
        return

    def progress(share: float) -> None:
        held.update(progress=int(100 * share), lease_until=timezone.now() + LEASE)

    try:
        from reports.pdf.compose import compose

        if report.status == Status.WAITING:
            _check_rights(report.prepared_by, report.role_to_prepare, report)
            freeze(report)
        else:
            _check_rights(report.approved_by, Role.APPROVER, report)
        _store(held, report, compose(report, progress))
    except ValidationError as error:
        _fail(held, " ".join(error.messages))
    except PermissionDenied as error:
        _fail(held, str(error))
    except DATABASE_FAULTS as error:
        try_later(held, error, _fail)
    except OSError as error:
        logger.exception("Rendering report %s failed", report_id)
        _fail(held, f"The PDF could not be made on the worker's machine: {error.strerror or error}.")
    except Exception as error:
        logger.exception("Rendering report %s failed", report_id)
        _fail(held, f"The PDF could not be made, because of an internal error: {error!r}")


def republish_lost() -> None:
    """Wake a worker again for reports that seem forgotten, and give up on those that keep killing it."""
    if not Report.objects.pending().lost().exists():
        return
    with write_transaction():
        lost = Report.objects.pending().lost()
        problem = f"The worker stopped {MAX_ATTEMPTS} times before it finished this PDF."
        _fail(lost.filter(attempts__gte=MAX_ATTEMPTS), problem)
        wake("reports.render", lost.order_by("pk").values_list("pk", flat=True))
        lost.update(queued_at=timezone.now())


def _check_rights(user: User | None, role: Role, report: Report) -> None:
    if user and not (user.is_active and user.holds(role, report.plant_id)):
        raise PermissionDenied(f"{user} no longer has the {role} role that this report needs.")


def _store(held: ReportQuerySet, report: Report, pdf: "Pdf") -> None:
    issued = report.status == Status.ISSUING
    with write_transaction():
        if not held.exists():
            return
        # The job may have waited in the queue, and rendering takes time too.
        if issued and overtaken([report]):
            raise ValidationError("It was not issued: what it reports on changed after it was approved.")
        file = ReportFile.objects.create(
            report=report, issued=issued, sha256=sha256(pdf.content), size=len(pdf.content), **pdf._asdict()
        )
        if issued:
            Report.objects.of_document(report).filter(status=Status.ISSUED).update(superseded=True)
            held.update(file=file, progress=100, status=Status.ISSUED)
        else:
            held.update(
                file=file, progress=100, status=Status.DRAFT, **{n: getattr(report, n) for n in FROZEN}
            )


def _fail(reports: ReportQuerySet, problem: str) -> None:
    """One that was being issued is a checked draft again."""
    with write_transaction():
        reports.filter(status=Status.WAITING).update(status=Status.FAILED, problem=problem)
        reports.filter(status=Status.ISSUING).update(
            status=Status.DRAFT, problem=problem, approved_by=None, approved_at=None
        )
