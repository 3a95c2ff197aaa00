from django.db import models
from django.db.models import Case, F, Q, Value, When
from django.utils import timezone

from calculations.engine import ENGINE_VERSION
from calculations.jobs import SifJob, SifJobQuerySet
from sildata.core.models import Editable, User
from sildata.plant.models import Sif

# Each with its label and tone, the most pressing first. These judge PFDavg or PFH alone.
STANDINGS = {
    "defeated": ("Defeated now", "bad"),
    "misses": ("Over its limit", "bad"),
    "unknown": ("Cannot be followed", "warn"),
    "stale": ("Stale", "info"),
    "no_limit": ("Not judged", "plain"),
    "holds": ("Within its limit", "good"),
}
LOST = ("defeated", "misses")


def _out_of_date() -> Q:
    # The site's own zone can change without an edit, so its plants are held to the date as well.
    other_day = Q(sif__plant__time_zone="") & ~Q(day=timezone.localdate())
    return ~Q(day_ends__gt=timezone.now()) | other_day | ~Q(engine_version=ENGINE_VERSION)


class OperatedQuerySet(SifJobQuerySet["Operated"]):
    def waiting(self) -> "OperatedQuerySet":
        return self.filter(waits=True)

    def expired(self) -> "OperatedQuerySet":
        return self.filter(_out_of_date(), waits=False)

    def with_standing(self) -> "OperatedQuerySet":
        """Adds `standing`, and `urgency` to order by. Yesterday's result is stale, job or no job."""
        stale = Q(waits=True) | _out_of_date()
        standing = Case(When(stale, then=Value("stale")), default=F("found"))
        urgency = Case(*(When(standing=key, then=rank) for rank, key in enumerate(STANDINGS)))
        return self.annotate(standing=standing).alias(urgency=urgency)  # type: ignore[no-redef]

    def listed(self) -> "OperatedQuerySet":
        return self.filter(sif__retired=False).select_related("sif__plant").with_standing()


class Operated(SifJob):
    """A SIF's latest as-operated result. While it waits, it is also the job to work that out.

    Only the latest is kept: any earlier day's follows from the events.
    """

    plant_path = "sif__plant"

    sif = models.OneToOneField(Sif, models.CASCADE, primary_key=True, related_name="operated")
    waits = models.BooleanField(default=True)
    day = models.DateField(null=True)
    day_ends = models.DateTimeField(null=True, help_text="Midnight after `day`, in the plant's time zone.")
    engine_version = models.CharField(max_length=20, blank=True)
    found = models.CharField(max_length=20, blank=True, help_text="Its standing when it was worked out.")
    result = models.JSONField(default=dict)
    demands_too_often = models.BooleanField(default=False)

    objects = OperatedQuerySet.as_manager()

    # Set by `with_standing`.
    standing: str

    class Meta:
        indexes = [models.Index(fields=["waits", "crowd", "sif"])]

    def __str__(self) -> str:
        return f"{self.sif} as operated"

    def get_absolute_url(self) -> str:
        return f"{self.sif.get_absolute_url()}#operated"

    @property
    def label(self) -> str:
        return STANDINGS[self.standing][0]

    @property
    def tone(self) -> str:
        return STANDINGS[self.standing][1]

    @property
    def current(self) -> dict:
        """The result, or nothing while it is stale."""
        return {} if self.standing == "stale" else self.result


class Subscription(Editable):
    """A user's wish for the digest by e-mail."""

    user = models.OneToOneField(User, models.PROTECT, related_name="+")
    every_days = models.PositiveSmallIntegerField(
        "send me the digest", default=0, choices={0: "Never", 1: "Every day", 7: "Every week"}
    )
    next_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        verbose_name = "e-mail digest"

    plant_path = None

    def __str__(self) -> str:
        return f"of {self.user}"

    def check_editable_by(self, user: User) -> None:
        if user.pk != self.user_id:
            user.require_everywhere("admin")
