from datetime import date
from zoneinfo import ZoneInfo

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse

from calculations.engine import DEFAULT_METHOD, METHODS
from sildata.core.models import Editable, Logged, Role, User
from sildata.plant.beta_table import read_beta_table
from sildata.plant.time_zones import today_in, validate_zone, zone_named


def methods() -> dict[str, str]:
    """A function, so that a new method needs no migration."""
    return dict(METHODS)


class Plant(Editable):
    plant_path = "pk"

    code = models.CharField(
        max_length=50, unique=True, help_text="The short name used in tables and commands."
    )
    name = models.CharField(max_length=200, blank=True)
    method = models.CharField(
        "calculation method",
        max_length=20,
        choices=methods,
        default=DEFAULT_METHOD,
        help_text="For every SIF that does not choose its own.",
    )
    beta_table = models.CharField(
        "company table of β multipliers",
        max_length=2000,
        blank=True,
        help_text="For SIFs whose β scaling is “Company table”. Write it as: 1oo3: 0.5; 2oo3: 1.5",
    )
    time_zone = models.CharField(
        max_length=64,
        blank=True,
        validators=[validate_zone],
        help_text="For the dates and times of its events, such as Europe/Oslo. If empty, the site's.",
    )

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("plant", args=[self.pk])

    @property
    def zone(self) -> ZoneInfo:
        return zone_named(self.time_zone)

    def today(self) -> date:
        return today_in(self.time_zone)

    def clean(self) -> None:
        try:
            read_beta_table(self.beta_table)
        except ValidationError as error:
            raise ValidationError({"beta_table": error}) from None

    def plant_key(self) -> int:
        return self.pk

    def check_editable_by(self, user: User) -> None:
        if self.pk is None:
            user.require_everywhere(Role.ENGINEER)
        super().check_editable_by(user)


class PlantRole(Logged):
    """A user's role on one plant. It adds to their role on all plants; an empty one has been taken away."""

    plant_path = "plant"

    user = models.ForeignKey(User, models.PROTECT, related_name="plant_roles")
    plant = models.ForeignKey(Plant, models.PROTECT, related_name="roles")
    role = models.CharField(max_length=10, choices=Role, blank=True)

    class Meta:
        verbose_name = "role"
        constraints = [models.UniqueConstraint(fields=["user", "plant"], name="one_role_per_plant")]

    def __str__(self) -> str:
        return f"of {self.user} on {self.plant}"

    def check_editable_by(self, user: User) -> None:
        user.require(Role.ADMIN, self.plant_id)
