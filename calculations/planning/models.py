from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone

from calculations.engine.planning import ALLOWED_H, MONTH_H
from calculations.planning import lines
from sildata.core.fields import Quantity, Share
from sildata.core.jobs import Job, JobQuerySet
from sildata.core.models import ChangeSet, Editable, User
from sildata.plant.models import Plant

READERS = {
    "allowed_months": lines.read_allowed,
    "special_hours": lines.read_hours,
    "fixed": lines.read_fixed,
    "together": lines.read_together,
}


def _lines(label: str, help_text: str) -> models.TextField:
    return models.TextField(label, blank=True, max_length=500_000, help_text=help_text)


class PlanOptions(Editable):
    """How a plant's tests are planned. Each plan keeps a copy."""

    plant_path = "plant"

    plant = models.OneToOneField(Plant, models.PROTECT, related_name="plan_options")
    allowed_months = models.CharField(
        "allowed intervals in months",
        max_length=100,
        default=", ".join(f"{h / MONTH_H:g}" for h in ALLOWED_H),
    )
    margin = Quantity(
        default=1.0, help_text="1 just meets the target; 2 keeps each result at half its limit."
    )
    confidence = Share(
        "required confidence",
        null=True,
        blank=True,
        help_text="Of meeting the target, given the uncertainty of the rates. Empty: the stated rates alone.",
    )
    rates = models.CharField(
        "failure rates",
        max_length=10,
        choices={"design": "Design rates", "updated": "Updated rates"},
        default="design",
        help_text="Updated: raised where this plant's failures show more. A lower rate counts once adopted.",
    )
    hours_per_test = Quantity(default=1.0, positive=True, help_text="The work of one proof test of one tag.")
    special_hours = _lines(
        "other hours per test", "A line for each tag or equipment group that differs: “Shutdown valves: 4”."
    )
    fixed = _lines(
        "fixed intervals",
        "A tag or equipment group on each line. It keeps its interval, unless you give one: “PLC-1: 12 mo”.",
    )
    together = _lines("tested together", "A line for each set that gets one interval: “XY-101, XV-101”.")
    by_subsystem = models.BooleanField(
        "one interval for each subsystem",
        default=False,
        help_text="Keeps redundant channels, and a solenoid and its valve, on one interval.",
    )

    class Meta:
        verbose_name = "test-planning options"
        verbose_name_plural = verbose_name

    def __str__(self) -> str:
        return f"of plant {self.plant}"

    def get_absolute_url(self) -> str:
        return reverse("plan-new", args=[self.plant_id])

    @classmethod
    def names(cls) -> tuple[str, ...]:
        return tuple(f.name for f in cls._meta.fields if f.editable and not (f.primary_key or f.is_relation))

    def as_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.names()}

    def clean(self) -> None:
        errors = {}
        for name, read in READERS.items():
            try:
                read(getattr(self, name))
            except ValueError as error:
                errors[name] = str(error)
        if not 1 <= self.margin <= 1000:
            errors["margin"] = "Must be from 1 to 1000. For 20% in hand, enter 1.2."
        if self.confidence is not None and not 0.5 <= self.confidence <= 0.99:
            errors["confidence"] = "Must be from 50% to 99%."
        if not 0.001 <= self.hours_per_test <= 10_000:
            errors["hours_per_test"] = "Must be from 0.001 to 10,000."
        if errors:
            raise ValidationError(errors)


class PlanStatus(models.TextChoices):
    WAITING = "waiting", "Being planned"
    READY = "ready", "Proposed"
    APPLIED = "applied", "Applied"
    FAILED = "failed", "No plan"


class PlanQuerySet(JobQuerySet["IntervalPlan"]):
    def waiting(self) -> "PlanQuerySet":
        return self.filter(status=PlanStatus.WAITING)


class IntervalPlan(Job):
    """A proposal of test intervals, and while it waits, the job to make it. `proposal` gives the format."""

    plant_path = "plant"

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="plans")
    requested_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    options = models.JSONField()
    status = models.CharField(max_length=10, choices=PlanStatus, default=PlanStatus.WAITING, db_index=True)
    progress = models.PositiveSmallIntegerField(default=0, help_text="Percent.")
    problem = models.TextField(blank=True)
    result = models.JSONField(null=True)
    applied_in = models.ForeignKey(ChangeSet, models.PROTECT, null=True, related_name="+")

    objects = PlanQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Test plan {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("plan", args=[self.pk])
