"""Each kind of job: those that wait, those that failed, and how one is tried again."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Value
from django.db.models.functions import Coalesce
from django.utils import timezone

from calculations import services as calculation_services
from calculations.models import SifState, Status
from calculations.operated import staleness as operated_staleness
from calculations.operated.models import Operated
from calculations.planning import services as plan_services
from calculations.planning.models import IntervalPlan, PlanOptions, PlanStatus
from reports import services as report_services
from reports.models import Report
from reports.models import Status as ReportStatus
from sildata.core.database import write_transaction
from sildata.core.editing import editing
from sildata.core.models import Role, User, Via
from sildata.exchange import services as import_services
from sildata.exchange.models import Upload

# A failed report or plan that nobody asks for again is listed for this long, as an upload is kept.
LISTED = timedelta(days=7)


@dataclass(frozen=True)
class Failure:
    subject: str
    url: str
    plant_id: int | None
    asked_at: datetime
    reason: str
    # What to do where a retry is not the way.
    instead: str = ""


class Kind:
    title: str
    # When a job was asked for. For most kinds that is not `queued_at`, which their sweep renews.
    asked_at: Any

    def waiting(self, user: User) -> QuerySet:
        raise NotImplementedError

    def failed(self, user: User) -> QuerySet:
        raise NotImplementedError

    def describe(self, job: Any) -> Failure:
        raise NotImplementedError

    def retry(self, user: User, job: Any, via: Via) -> None:
        raise NotImplementedError


class Calculations(Kind):
    title, asked_at = "SIF calculations", F("stale_since")

    def waiting(self, user: User) -> QuerySet:
        return user.visible(SifState.objects.stale())

    def failed(self, user: User) -> QuerySet:
        failed = SifState.objects.filter(status=Status.FAILED, sif__retired=False)
        return user.visible(failed.select_related("sif__plant"))

    def describe(self, job: SifState) -> Failure:
        sif, reason = job.sif, " ".join(job.problems)
        return Failure(f"{sif.plant} {sif}", sif.get_absolute_url(), sif.plant_id, job.stale_since, reason)

    def retry(self, user: User, job: SifState, via: Via) -> None:
        calculation_services.request_recalculation([job.pk])


class AsOperated(Kind):
    title, asked_at = "As-operated results", F("queued_at")

    def waiting(self, user: User) -> QuerySet:
        return user.visible(Operated.objects.waiting())

    def failed(self, user: User) -> QuerySet:
        # The other SIFs that cannot be followed lack data, which no retry brings.
        broke = Q(result__problem__startswith="The worker stopped") | Q(
            result__problem__startswith="The calculation broke off"
        )
        failed = Operated.objects.filter(broke, waits=False, found="unknown", sif__retired=False)
        return user.visible(failed.select_related("sif__plant"))

    def describe(self, job: Operated) -> Failure:
        sif, reason = job.sif, job.result["problem"]
        return Failure(f"{sif.plant} {sif}", job.get_absolute_url(), sif.plant_id, job.queued_at, reason)

    def retry(self, user: User, job: Operated, via: Via) -> None:
        with write_transaction():
            operated_staleness.mark_stale([job.pk])


class Reports(Kind):
    title, asked_at = "PDF reports", Coalesce("approved_at", "prepared_at")

    def waiting(self, user: User) -> QuerySet:
        return user.visible(Report.objects.pending())

    def failed(self, user: User) -> QuerySet:
        # NULL equals nothing, not even itself.
        reports = Report.objects.alias(
            in_plant=Coalesce(F("plant"), 0, output_field=Report._meta.pk),
            of_sif=Coalesce(F("sif"), 0, output_field=Report._meta.pk),
            of_day=Coalesce("as_of", Value(datetime.min.date())),
        )
        same = {name: OuterRef(name) for name in ("kind", "scope", "in_plant", "of_sif", "of_day")}
        failed = reports.filter(
            Q(status=ReportStatus.FAILED, prepared_at__gt=timezone.now() - LISTED)
            | Q(~Q(problem=""), status=ReportStatus.DRAFT, queued_at__gt=timezone.now() - LISTED),
            ~Exists(reports.filter(pk__gt=OuterRef("pk"), **same)),
        )
        return user.visible(failed.select_related("plant", "sif").defer("basis", "notes"))

    def describe(self, job: Report) -> Failure:
        subject = f"{job.get_kind_display()}: {f'{job.plant} ' * bool(job.sif)}{job.subject}"
        # An approval is a signature, which nobody should give without the report before them.
        instead = "An approver opens it to issue it again." * (job.status == ReportStatus.DRAFT)
        asked_at = job.queued_at if instead else job.prepared_at
        return Failure(subject, job.get_absolute_url(), job.plant_id, asked_at, job.problem, instead)

    def retry(self, user: User, job: Report, via: Via) -> None:
        with editing(user, via) as editor:
            again = Report(kind=job.kind, plant=job.plant, sif=job.sif, as_of=job.as_of, scope=job.scope)
            report_services.prepare(editor, again)


class Imports(Kind):
    title, asked_at = "Imports", F("asked_at")

    def waiting(self, user: User) -> QuerySet:
        waiting = Upload.objects.waiting()
        return waiting if user.holds_everywhere(Role.ADMIN) else waiting.filter(owner=user)

    def failed(self, user: User) -> QuerySet:
        own = import_services.uploads_of(user) if user.can_edit else Upload.objects.none()
        return own.filter(status=Upload.Status.FAILED)

    def describe(self, job: Upload) -> Failure:
        reason = " ".join(problem["message"] for problem in job.outcome["problems"])
        return Failure(str(job), job.get_absolute_url(), None, job.asked_at, reason)

    def retry(self, user: User, job: Upload, via: Via) -> None:
        """Up to the preview: nothing is imported that its owner has not just seen."""
        import_services.choose(job, job.choices)


class Plans(Kind):
    title, asked_at = "Test plans", F("created_at")

    def waiting(self, user: User) -> QuerySet:
        return user.visible(IntervalPlan.objects.waiting())

    def failed(self, user: User) -> QuerySet:
        later = IntervalPlan.objects.filter(plant=OuterRef("plant"), pk__gt=OuterRef("pk"))
        failed = IntervalPlan.objects.filter(
            ~Exists(later), status=PlanStatus.FAILED, created_at__gt=timezone.now() - LISTED
        )
        return user.visible(failed.select_related("plant"))

    def describe(self, job: IntervalPlan) -> Failure:
        subject = f"{job} of {job.plant}"
        return Failure(subject, job.get_absolute_url(), job.plant_id, job.created_at, job.problem)

    def retry(self, user: User, job: IntervalPlan, via: Via) -> None:
        plan_services.request_plan(user, PlanOptions(plant=job.plant, **job.options))


KINDS: dict[str, Kind] = {
    "calculations": Calculations(),
    "as-operated": AsOperated(),
    "reports": Reports(),
    "imports": Imports(),
    "plans": Plans(),
}
