from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone

from sildata.core import display, units
from sildata.core.fields import Quantity
from sildata.core.models import AppendOnly, Editable, Logged, User
from sildata.library.models.sources import Source

# Per hour. A rate outside these is almost surely in another unit than the one stated.
PLAUSIBLE_RATES = (1e-12, 1e-2)


class EquipmentType(Logged):
    plant_path = None

    name = models.CharField(max_length=200, unique=True)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Record(Editable):
    """The failure rates of one kind of device. The figures are in its revisions."""

    plant_path = None

    code = models.CharField(
        "record", max_length=100, unique=True, help_text="The name that tags refer to it by."
    )
    approved = models.OneToOneField(
        "Revision", models.PROTECT, null=True, blank=True, related_name="+", verbose_name="approved revision"
    )
    latest = models.OneToOneField(
        "Revision", models.PROTECT, null=True, blank=True, related_name="+", verbose_name="latest revision"
    )

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("record", args=[self.pk])

    @property
    def draft(self) -> "Revision | None":
        """The revision that waits for approval."""
        return self.latest if self.latest_id != self.approved_id else None

    @property
    def shown(self) -> "Revision | None":
        """The revision that stands for the record: the approved one, if there is one."""
        return self.approved or self.latest


class Revision(AppendOnly, Logged):
    """A record's figures at one time, as the source prints them. Only its status ever changes."""

    class Status(models.TextChoices):
        DRAFT = "draft"
        APPROVED = "approved"
        SUPERSEDED = "superseded"

    RATES = ("lambda_du", "lambda_dd", "lambda_su", "lambda_sd")
    CONTENT = (
        *("source", "locator", "equipment", "maker", "model", "unit", *RATES),
        *("type", "systematic_capability", "gamma_shape", "error_factor", "note"),
    )
    may_change = frozenset({"status", "approved_by", "approved_at"})

    plant_path = None

    record = models.ForeignKey(Record, models.PROTECT, related_name="revisions")
    number = models.PositiveIntegerField("revision")
    status = models.CharField(max_length=20, choices=Status, default=Status.DRAFT)
    reason = models.TextField(blank=True)
    created_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    approved_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    approved_at = models.DateTimeField(null=True, blank=True)

    source = models.ForeignKey(Source, models.PROTECT, related_name="revisions")
    locator = models.CharField(
        "page or table", max_length=200, blank=True, help_text="Where in the source the figures stand."
    )
    equipment = models.ForeignKey(
        EquipmentType,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="revisions",
        verbose_name="equipment type",
    )
    maker = models.CharField(max_length=200, blank=True)
    model = models.CharField(max_length=200, blank=True)
    unit = models.CharField(
        max_length=20, choices=units.RATE_NAMES, help_text="As the source prints the rates."
    )
    lambda_du = Quantity("λDU", help_text="Dangerous undetected.")
    lambda_dd = Quantity("λDD", null=True, blank=True, help_text="Dangerous detected.")
    lambda_su = Quantity("λSU", null=True, blank=True, help_text="Safe undetected.")
    lambda_sd = Quantity("λSD", null=True, blank=True, help_text="Safe detected.")
    type = models.CharField(
        "device type",
        max_length=1,
        blank=True,
        choices={"A": "Type A", "B": "Type B"},
        help_text="A is simple, B is complex. Route 1H needs it.",
    )
    systematic_capability = models.PositiveSmallIntegerField(
        null=True,
        blank=True,
        choices={level: f"SC {level}" for level in (1, 2, 3, 4)},
        help_text="Without it, a tag needs a prior-use SIL for its SIFs to pass.",
    )
    gamma_shape = Quantity(
        null=True, blank=True, positive=True, help_text="Of a gamma distribution with mean λDU."
    )
    error_factor = Quantity(
        null=True,
        blank=True,
        help_text="95th percentile over median, of a lognormal distribution with mean λDU.",
    )
    note = models.TextField(blank=True)

    class Meta:
        ordering = ["record_id", "-number"]
        constraints = [models.UniqueConstraint(fields=["record", "number"], name="one_revision_per_number")]

    def __str__(self) -> str:
        return f"{self.record} rev. {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("revision", args=[self.pk])

    def clean(self) -> None:
        errors = {}
        low, high = PLAUSIBLE_RATES
        for name, rate in self.rates_per_h().items():
            if rate and not low <= rate <= high:
                errors[name] = (
                    f"{display.number(getattr(self, name))} {self.get_unit_display()} is too "
                    f"{'high' if rate > high else 'low'} for a real device. Check the unit."
                )
        if self.gamma_shape is not None and self.error_factor is not None:
            errors["error_factor"] = "Give a gamma shape or an error factor, not both."
        elif self.error_factor is not None and self.error_factor < 1:
            errors["error_factor"] = "An error factor is at least 1."
        if errors:
            raise ValidationError(errors)

    def rates_per_h(self) -> dict[str, float]:
        """The rates that the source gives. One that it leaves out is not zero, so it is left out here."""
        entered = {name: getattr(self, name) for name in self.RATES}
        return {name: units.per_hour(rate, self.unit) for name, rate in entered.items() if rate is not None}

    def content(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in self.CONTENT}
