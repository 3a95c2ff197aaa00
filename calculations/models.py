from django.db import models
from django.urls import reverse
from django.utils import timezone

from calculations.figure_changes import FigureChange
from calculations.jobs import SifJob, SifJobQuerySet
from sildata.core.models import AppendOnly, ChangeSet
from sildata.plant.models import Sif


class Verdict(models.TextChoices):
    MEETS = "meets", "Meets target"
    MISSES = "misses", "Misses target"
    NOT_ASSESSED = "not_assessed", "Not assessed"
    NO_TARGET = "no_target", "No target"


class Status(models.TextChoices):
    CURRENT = "current"
    STALE = "stale"
    FAILED = "failed"
    INCOMPLETE = "incomplete"


# A SIF that meets its target by less than this factor is marginal.
COMFORTABLE_MARGIN = 2


class Run(AppendOnly):
    """One calculation of a SIF, with all that went into it. `calculations.snapshots` gives the format."""

    # The bulky columns, which lists leave unread.
    FROZEN = ("document", "provenance", "result")
    COPIED = (
        "verdict",
        "pfd_avg",
        "pfh",
        "spurious_trip_rate",
        "spurious_trip_rate_is_lower_bound",
        "margin",
    )

    plant_path = "sif__plant"

    sif = models.ForeignKey(Sif, models.PROTECT, related_name="runs")
    number = models.PositiveIntegerField("run")
    created_at = models.DateTimeField("calculated", default=timezone.now)
    causes = models.ManyToManyField(ChangeSet, related_name="+")

    snapshot_version = models.PositiveSmallIntegerField()
    engine_version = models.CharField(max_length=20)
    method = models.CharField(max_length=20)
    document = models.JSONField()
    provenance = models.JSONField()
    input_hash = models.CharField(max_length=64)
    result = models.JSONField()

    # Copied from the result, to sort and filter by.
    verdict = models.CharField(max_length=20, choices=Verdict)
    pfd_avg = models.FloatField("PFDavg", null=True)
    pfh = models.FloatField("PFH", null=True)
    spurious_trip_rate = models.FloatField(null=True)
    spurious_trip_rate_is_lower_bound = models.BooleanField(default=False)
    achieved_sil = models.PositiveSmallIntegerField("achieved SIL", null=True)
    margin = models.FloatField(null=True)

    class Meta:
        ordering = ["sif_id", "-number"]
        constraints = [models.UniqueConstraint(fields=["sif", "number"], name="one_run_per_number")]

    def __str__(self) -> str:
        return f"{self.sif} run {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    @property
    def marginal(self) -> bool:
        return self.verdict == Verdict.MEETS and self.margin is not None and self.margin < COMFORTABLE_MARGIN


class EngineChange(AppendOnly):
    """What a new version of the engine did to a SIF's result. `run` is the SIF's first by that version."""

    plant_path = "run__sif__plant"

    run = models.OneToOneField(Run, models.PROTECT, related_name="engine_change")
    earlier = models.ForeignKey(Run, models.PROTECT, related_name="+")
    changes = models.JSONField(help_text="Each figure that differs for the same input, before and after.")
    reasons = models.JSONField()
    corrected = models.BooleanField()
    lost_target = models.BooleanField()
    confirms = models.CharField(
        max_length=64, blank=True, help_text="The input hash of the earlier result, if that still holds."
    )

    class Meta:
        ordering = ["-lost_target", "run__sif__name", "pk"]

    def __str__(self) -> str:
        return f"{self.run}: from engine {self.earlier.engine_version} to {self.run.engine_version}"

    @property
    def figures(self) -> list[FigureChange]:
        return [FigureChange(**each) for each in self.changes]


class StateQuerySet(SifJobQuerySet["SifState"]):
    def stale(self) -> "StateQuerySet":
        return self.filter(status=Status.STALE)


class SifState(SifJob):
    """Whether a SIF's latest run still holds. While stale, it is also the job to recalculate it."""

    plant_path = "sif__plant"

    sif = models.OneToOneField(Sif, models.CASCADE, primary_key=True, related_name="state")
    status = models.CharField(max_length=20, choices=Status, default=Status.STALE)
    stale_since = models.DateTimeField(default=timezone.now)
    run = models.OneToOneField(Run, models.PROTECT, null=True, related_name="+")
    problems = models.JSONField(default=list, help_text="Why it is incomplete or failed.")
    engine_version = models.CharField(max_length=20, blank=True)
    waiting_causes = models.ManyToManyField(ChangeSet, related_name="+")

    objects = StateQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["status", "crowd", "sif"])]

    def __str__(self) -> str:
        return f"{self.sif}: {self.status}"

    @property
    def current_run(self) -> Run | None:
        return self.run if self.status == Status.CURRENT else None

    @property
    def shown_run(self) -> Run | None:
        """The run whose figures may stand beside the status. A SIF that cannot be calculated has none."""
        return self.run if self.status in (Status.CURRENT, Status.STALE) else None
