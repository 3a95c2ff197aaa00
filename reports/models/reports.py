from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.text import slugify

from sildata.core.jobs import Job, JobQuerySet
from sildata.core.models import AppendOnly, Logged, Role, User
from sildata.plant.models import Plant, Sif


class Status(models.TextChoices):
    WAITING = "waiting", "Being made"
    FAILED = "failed", "Failed"
    DRAFT = "draft", "Draft"
    ISSUING = "issuing", "Being issued"
    ISSUED = "issued", "Issued"


def kinds() -> dict[str, str]:
    """A function, so that a new kind needs no migration."""
    from reports.kinds import KINDS

    return {key: kind.title for key, kind in KINDS.items()}


class ReportQuerySet(JobQuerySet["Report"]):
    def pending(self) -> "ReportQuerySet":
        return self.filter(status__in=[Status.WAITING, Status.ISSUING])

    def of_document(self, report: "Report") -> "ReportQuerySet":
        """The drafts and revisions of the same document."""
        return self.filter(kind=report.kind, plant=report.plant_id, sif=report.sif_id, scope=report.scope)

    def listed(self) -> "ReportQuerySet":
        people = ("prepared_by", "checked_by", "approved_by")
        return self.select_related("plant", "sif", "file", *people).defer("file__content", "notes")


class Report(Job, Logged):
    """A draft of a document, which may be issued as a revision. While pending, also the job to render it."""

    plant_path = "plant"

    kind = models.CharField(max_length=20, choices=kinds)
    plant = models.ForeignKey(Plant, models.PROTECT, null=True, related_name="reports")
    sif = models.ForeignKey(Sif, models.PROTECT, null=True, related_name="reports")
    scope = models.JSONField(
        default=dict, help_text="What else narrows the subject; its kind knows the keys."
    )
    as_of = models.DateField(null=True, help_text="The end of the earlier day that it looks back to.")

    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING, db_index=True)
    progress = models.PositiveSmallIntegerField(default=0, help_text="Of the rendering, in percent.")
    problem = models.TextField(blank=True)

    # Fixed when the draft is made, so that what is issued is what was checked.
    number = models.CharField("document number", max_length=400, blank=True)
    revision = models.PositiveIntegerField(null=True)
    basis = models.JSONField(null=True, help_text="What it reports on. A change to this overtakes it.")
    notes = models.JSONField(default=dict, help_text="All else that it shows.")
    file = models.OneToOneField("ReportFile", models.PROTECT, null=True, related_name="+")

    prepared_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    prepared_at = models.DateTimeField(default=timezone.now)
    checked_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    checked_at = models.DateTimeField(null=True)
    approved_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    approved_at = models.DateTimeField(null=True)
    superseded = models.BooleanField(default=False, help_text="A later revision has been issued.")

    objects = ReportQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.number} rev. {self.revision}" if self.number else self.get_kind_display()

    def get_absolute_url(self) -> str:
        return reverse("report", args=[self.pk])

    @property
    def role_to_prepare(self) -> Role:
        """One on an earlier day is only another view of what a viewer can read: it cannot be issued."""
        return Role.VIEWER if self.as_of else Role.ENGINEER

    def check_editable_by(self, user: User) -> None:
        user.require(self.role_to_prepare, self.plant_id)

    @cached_property
    def overtaken(self) -> bool:
        """For many at once, `mark_overtaken` fills this in with fewer queries."""
        from reports.standing import overtaken

        return bool(overtaken([self]))

    @property
    def pending(self) -> bool:
        return self.status in (Status.WAITING, Status.ISSUING)

    @property
    def subject(self) -> str:
        if "until" in self.scope:
            return f"{self.plant}, {self.scope['since']} to {self.scope['until']}"
        return str(
            self.sif or self.plant or ", ".join(v for _, v in sorted(self.scope.items())) or "Whole library"
        )

    @property
    def file_name(self) -> str:
        stem = slugify(self.number, allow_unicode=True).upper()[:80]
        draft = "" if self.status == Status.ISSUED else f"-draft{self.pk}"
        return f"{stem}-rev{self.revision}{draft}.pdf"


class ReportFile(AppendOnly):
    """A PDF as it was rendered. A report has one as a draft, and at most one more as issued."""

    plant_path = "report__plant"

    report = models.ForeignKey(Report, models.PROTECT, related_name="files")
    issued = models.BooleanField()
    sha256 = models.CharField("SHA-256", max_length=64, db_index=True)
    size = models.PositiveIntegerField()
    pages = models.PositiveIntegerField()
    warnings = models.JSONField(default=list, help_text="What could not be printed as it was written.")
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["report", "issued"], name="never_rendered_again")]

    def __str__(self) -> str:
        return self.sha256
