from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse

from calculations.engine import BETA_SCALINGS, MODES, REPAIR_PHILOSOPHIES, ROLES, ROUTES
from sildata.core.fields import SILS, Hours, Quantity, Share
from sildata.core.models import Editable
from sildata.plant.models.plants import Plant, methods
from sildata.plant.models.tags import Tag

REQUIREMENTS = (
    "hazard",
    "safe_state",
    "trip_point",
    "trip_action",
    "trip_direction",
    "valve_action",
    "response_time_s",
    "process_safety_time_s",
)


def modes() -> dict[str, str]:
    return dict(MODES)


def routes() -> dict[str, str]:
    return dict(ROUTES)


def beta_scalings() -> dict[str, str]:
    return dict(BETA_SCALINGS)


def repair_philosophies() -> dict[str, str]:
    return dict(REPAIR_PHILOSOPHIES)


def roles() -> dict[str, str]:
    return dict(ROLES)


class Sif(Editable):
    """A safety instrumented function: its target here, its structure in its groups."""

    plant_path = "plant"
    # Set by an import that restores an export, which may hold a target that release 0.1.0 let through.
    from_export = False

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="sifs")
    name = models.CharField("SIF", max_length=100)
    description = models.CharField(max_length=500, blank=True)
    mode = models.CharField("mode of operation", max_length=20, choices=modes, default="low_demand")
    mission_time_h = Hours("mission time", positive=True, help_text="Until the whole function is renewed.")
    demand_rate_per_y = Quantity("demands per year", null=True, blank=True)
    target_sil = models.PositiveSmallIntegerField("target SIL", null=True, blank=True, choices=SILS)
    target_pfd = Quantity(
        "target PFDavg", null=True, blank=True, positive=True, help_text="If stricter than the SIL's band."
    )
    target_pfh = Quantity(
        "target PFH",
        null=True,
        blank=True,
        positive=True,
        help_text="Per hour; for high-demand or continuous mode.",
    )
    target_spurious_trip_rate = Quantity(
        "highest spurious trip rate", null=True, blank=True, positive=True, help_text="Per hour."
    )
    target_override = models.CharField(
        "reason to override the assessments",
        max_length=500,
        blank=True,
        help_text="Leave empty, and the strictest of this target and the risk assessments holds. "
        "With a reason, this target holds even where they ask for more.",
    )
    hazard = models.CharField(max_length=1000, blank=True, help_text="What the function protects against.")
    safe_state = models.CharField(max_length=1000, blank=True, help_text="What the process must reach.")
    trip_point = models.CharField(
        max_length=200, blank=True, help_text="With its unit, such as 42 barg rising."
    )
    trip_action = models.CharField(
        max_length=20,
        blank=True,
        choices={"de_energise": "De-energise to trip", "energise": "Energise to trip"},
    )
    trip_direction = models.CharField(
        max_length=20,
        blank=True,
        choices={"high": "High trip", "low": "Low trip"},
        help_text="Checked against the sensors' records. Leave empty if the SIF trips on both.",
    )
    valve_action = models.CharField(
        "valves on trip",
        max_length=20,
        blank=True,
        choices={"close": "Close on trip", "open": "Open on trip"},
        help_text="Checked against the valves' records. Leave empty if some close and some open.",
    )
    response_time_s = Quantity(
        "response time in seconds",
        null=True,
        blank=True,
        positive=True,
        help_text="From the trip point to the safe state.",
    )
    process_safety_time_s = Quantity(
        "process safety time in seconds",
        null=True,
        blank=True,
        positive=True,
        help_text="From the trip point to the hazardous event, if nothing acts.",
    )
    method = models.CharField("calculation method", max_length=20, choices=methods, blank=True)
    architecture_route = models.CharField(max_length=20, choices=routes, default="iec61511")
    beta_scaling = models.CharField(
        "β scaling",
        max_length=20,
        choices=beta_scalings,
        default="none",
        help_text="Adjusts β to each group's voting.",
    )
    repair_philosophy = models.CharField(
        "during a repair",
        max_length=20,
        choices=repair_philosophies,
        default="continue",
        help_text="For the PDS method's downtime.",
    )
    retired = models.BooleanField(default=False, help_text="No longer in the plant. Its history is kept.")

    class Meta:
        verbose_name = "SIF"
        ordering = ["plant_id", "name"]
        indexes = [models.Index(fields=["name", "id"])]
        constraints = [
            models.UniqueConstraint(
                fields=["plant", "name"],
                name="one_sif_per_name",
                violation_error_message="The plant already has a SIF of this name.",
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("sif", args=[self.pk])

    def target(self) -> dict[str, float]:
        """As it was entered. Risk assessments may tighten it: see `risk.targets`."""
        values = {key: getattr(self, f"target_{key}") for key in ("sil", "pfd", "pfh", "spurious_trip_rate")}
        return {key: value for key, value in values.items() if value is not None}

    def clean(self) -> None:
        if (wrong := self.target_of_wrong_kind()) and not (self.from_export or self._target_is_as_stored()):
            raise ValidationError(wrong)
        if self.target_pfd is not None and self.target_pfd >= 1:
            raise ValidationError(
                {"target_pfd": "A PFD is below 1. For a risk reduction of 200, enter 0.005."}
            )
        if self.target_override.isspace():
            raise ValidationError({"target_override": "Give the reason in words."})
        if self.target_override and not (self.target_sil or self.target_pfd or self.target_pfh):
            raise ValidationError({"target_override": "Enter the target that is to hold instead."})
        for name in ("target_pfh", "target_spurious_trip_rate"):
            if (getattr(self, name) or 0) >= 0.01:
                raise ValidationError({name: "This is too high for a rate per hour. Check the unit."})

    def target_of_wrong_kind(self) -> dict[str, str]:
        """By field, a target for the measure that the SIF's mode is not judged on."""
        if self.mode == "low_demand" and self.target_pfh is not None:
            return {
                "target_pfh": "A low-demand SIF is judged on PFDavg, not on PFH. Leave this empty and give "
                "a target SIL or PFDavg, or change the mode."
            }
        if self.mode != "low_demand" and self.target_pfd is not None:
            return {
                "target_pfd": "A high-demand or continuous SIF is judged on PFH, not on PFDavg. Leave this "
                "empty and give a target SIL or PFH, or change the mode."
            }
        return {}

    def _target_is_as_stored(self) -> bool:
        """A SIF that already holds such a target can still be renamed, retired and so on."""
        same = {name: getattr(self, name) for name in ("pk", "mode", "target_pfd", "target_pfh")}
        return Sif.objects.filter(**same).exists()


class Group(models.Model):
    """A vote over channels. Those that no other group names are the SIF's subsystems."""

    sif = models.ForeignKey(Sif, models.CASCADE, related_name="groups")
    position = models.PositiveSmallIntegerField()
    name = models.CharField("group", max_length=100)
    role = models.CharField(max_length=20, choices=roles, blank=True)
    vote = models.CharField("voting", max_length=20)
    beta = Share("β", null=True, blank=True)
    beta_d = Share("βD", null=True, blank=True, help_text="For detected failures. If empty, half of β.")
    beta_spurious = Share("β for spurious trips", null=True, blank=True, help_text="If empty, β.")
    trips_on = models.PositiveSmallIntegerField(
        "channels that trip the plant",
        null=True,
        blank=True,
        help_text="If empty, as the voting says. 0 leaves the group out of the spurious trip rate.",
    )
    lambda_systematic = Quantity(
        "systematic failure rate",
        null=True,
        blank=True,
        help_text="Per hour. Only the ISA-TR84 method counts it.",
    )
    latent_safe_failures = models.BooleanField("safe failures stay hidden until a test", default=False)
    comparison_efficiency = Share(
        "comparison efficiency K",
        null=True,
        blank=True,
        help_text="For 1oo2D: how often the switch to the healthy channel works. If empty, 98%.",
    )

    class Meta:
        ordering = ["sif_id", "position"]
        constraints = [models.UniqueConstraint(fields=["sif", "name"], name="one_group_per_name")]

    def __str__(self) -> str:
        return self.name


class Member(models.Model):
    """A tag or an inner group in one of a group's channels. A channel's members are in series."""

    group = models.ForeignKey(Group, models.CASCADE, related_name="members")
    channel = models.PositiveSmallIntegerField()
    position = models.PositiveSmallIntegerField()
    tag = models.ForeignKey(Tag, models.PROTECT, null=True, related_name="memberships")
    inner_group = models.ForeignKey(Group, models.CASCADE, null=True, related_name="+")

    class Meta:
        ordering = ["group_id", "channel", "position"]
        constraints = [
            models.CheckConstraint(
                name="member_is_tag_or_group",
                condition=models.Q(tag__isnull=True, inner_group__isnull=False)
                | models.Q(tag__isnull=False, inner_group__isnull=True),
            )
        ]

    def __str__(self) -> str:
        return str(self.tag or self.inner_group)
