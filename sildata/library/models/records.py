from functools import cached_property
from operator import itemgetter

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone

from sildata.core.models import AppendOnly, Change, Editable, Logged, User
from sildata.library import log_entries
from sildata.library.approvers import guard_approved
from sildata.library.derivation import Figures, derive
from sildata.library.derivation.bounds import with_bounds
from sildata.library.fields import Rows
from sildata.library.models.content import OPTIONAL, Content


class Record(Editable):
    """The failure rates of one kind of device. The figures are in its revisions."""

    plant_path = None

    code = models.CharField(
        "record", max_length=100, unique=True, help_text="The name that tags refer to it by."
    )
    approved = models.OneToOneField(
        "Revision", models.PROTECT, related_name="+", verbose_name="approved revision", **OPTIONAL
    )
    # Never a discarded draft, unless no revision has ever been in force.
    latest = models.OneToOneField(
        "Revision", models.PROTECT, related_name="+", verbose_name="latest revision", **OPTIONAL
    )
    # Doubts about the approved revision, each {"kind", "text"}. `sildata.library.flags` keeps them.
    flags = Rows(describe=itemgetter("text"))
    # Why a vendor's approved λDU could not be compared with anything. Kept with the flags.
    uncompared = models.TextField("not compared", blank=True, editable=False)

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("record", args=[self.pk])

    def check_editable_by(self, user: User) -> None:
        super().check_editable_by(user)
        if self.approved_id and not Record.objects.filter(pk=self.pk, code=self.code).exists():
            guard_approved(user, self.revisions.all(), "Renaming a record that has approved rates")

    @classmethod
    def log_lines(cls, changes: list[Change]) -> dict[int, list[tuple[str, str, str]]]:
        return log_entries.rate_lines(changes, Revision.objects)

    @classmethod
    def log_link(cls, change: Change) -> tuple[str, str]:
        return log_entries.link(change)

    @property
    def draft(self) -> "Revision | None":
        """The revision that is being written or reviewed."""
        return self.latest if self.latest and self.latest.open else None

    @property
    def shown(self) -> "Revision | None":
        """The revision that stands for the record: the approved one, if there is one."""
        return self.approved or self.latest

    @property
    def working(self) -> "Revision | None":
        """The revision that the next one starts from."""
        return self.draft or self.shown

    @property
    def last_in_force(self) -> "Revision | None":
        """The approved revision, or else the one that was withdrawn. A draft is compared with it."""
        if self.approved or not self.pk:
            return self.approved
        return self.revisions.exclude(approval="").order_by("-number").first()


class Revision(AppendOnly, Logged, Content):
    """A record's figures at one time, as the source prints them. Only its status ever changes."""

    class Status(models.TextChoices):
        DRAFT = "draft"
        IN_REVIEW = "in_review", "In review"
        APPROVED = "approved"
        SUPERSEDED = "superseded"
        WITHDRAWN = "withdrawn"

    class Approval(models.TextChoices):
        CHECKED = "checked", "Checked by someone other than its author"
        SELF = "self", "Approved by its own author, under the single-user setting"
        UNCHECKED = "unchecked", "Approved on the command line: no named person checked it"

    OPEN = (Status.DRAFT, Status.IN_REVIEW)
    may_change = frozenset({"status", "status_reason", "approval", "approver", "approved_by", "approved_at"})

    plant_path = None

    record = models.ForeignKey(Record, models.PROTECT, related_name="revisions")
    number = models.PositiveIntegerField("revision")
    reason = models.TextField(blank=True)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+", **OPTIONAL)
    created_at = models.DateTimeField(default=timezone.now)
    status = models.CharField(max_length=20, choices=Status, default=Status.DRAFT)
    status_reason = models.TextField("reason for the status", blank=True)
    approval = models.CharField(max_length=20, choices=Approval, blank=True)
    approved_by = models.ForeignKey(User, models.PROTECT, related_name="+", **OPTIONAL)
    # Runs cite this, so that renaming a user changes no result.
    approver = models.CharField("signed as", max_length=150, blank=True)
    approved_at = models.DateTimeField(**OPTIONAL)
    countersigns = models.PositiveIntegerField(
        "countersigns revision",
        help_text="The number of the revision that it repeats. The approver made it, and gave the reason.",
        **OPTIONAL,
    )

    # Worked out once, so that what was approved stays as it was when an estimator is improved.
    derived = models.JSONField(default=dict, blank=True, editable=False)
    du_per_h = models.FloatField(default=0, editable=False)

    class Meta:
        ordering = ["record_id", "-number"]
        constraints = [models.UniqueConstraint(fields=["record", "number"], name="one_revision_per_number")]

    def __str__(self) -> str:
        return f"{self.record} rev. {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("revision", args=[self.pk])

    @classmethod
    def log_link(cls, change: Change) -> tuple[str, str]:
        return reverse("revision", args=[change.object_id]), "Open the revision"

    def clean(self) -> None:
        if not self._state.adding:
            return
        errors = {
            name: f"A record of the {self.get_style_display()} style has no such figure."
            for name in self.foreign_to(self.style)
            if getattr(self, name) not in (None, "", [])
        }
        if (self.p_tif or 0) >= 1:
            errors["p_tif"] = "A probability is below 1."
        if self.observed_from and self.observed_to and self.observed_to < self.observed_from:
            errors["observed_to"] = "Cannot be before the start of the period."
        if errors:
            raise ValidationError(errors)
        figures = derive(self)
        self.derived, self.du_per_h = figures.stored(), figures.du

    @property
    def open(self) -> bool:
        return self.status in self.OPEN

    def authors(self) -> set[int | None]:
        """Who wrote it, or anything that it is built on and that no second person has checked."""
        authors, taken_over = {self.created_by_id}, True
        earlier = Revision.objects.filter(record=self.record_id, number__lt=self.number)
        for author, status, approval in earlier.values_list("created_by", "status", "approval"):
            if approval == self.Approval.CHECKED:
                break
            if approval or status == self.Status.WITHDRAWN:
                # A discarded draft takes with it the drafts that it replaced.
                taken_over = bool(approval)
            if taken_over:
                authors.add(author)
        return authors

    @cached_property
    def figures(self) -> Figures:
        return with_bounds(self, Figures(**self.derived))

    def rates_per_h(self) -> dict[str, float]:
        """The rates that the source gives. One that it leaves out is not zero, so it is left out here."""
        rates = self.figures.rates
        return {name: rates[name] for name in self.RATES if name in rates}
