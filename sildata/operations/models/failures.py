from datetime import timedelta

from django.db import models

from sildata.operations.models.base import Conflict, DatedEvent, TagEvent
from sildata.plant.models import Plant

# A notification is often dated a few days from the test that led to it.
SAME_FAILURE = timedelta(days=7)


class Failure(DatedEvent, TagEvent):
    class Class(models.TextChoices):
        DU = "DU", "Dangerous undetected"
        DD = "DD", "Dangerous detected"
        SU = "SU", "Safe undetected"
        SD = "SD", "Safe detected"
        NONC = "NONC", "Non-critical"

    class Cause(models.TextChoices):
        """As in section 3.2 of the PDS method handbook (2010)."""

        RANDOM = "random", "Random hardware"
        SOFTWARE = "software", "Systematic: software"
        DESIGN = "design", "Systematic: design related"
        INSTALLATION = "installation", "Systematic: installation"
        STRESS = "stress", "Systematic: excessive stress"
        OPERATIONAL = "operational", "Systematic: operational"

    ends = "restored"

    plant = models.ForeignKey(Plant, models.PROTECT)
    reference = models.CharField(max_length=100, help_text="The notification or work order.")
    date = models.DateField(help_text="When it was found.")
    failure_mode = models.CharField(max_length=100, blank=True, help_text="Its code, such as FTC.")
    detection = models.CharField(max_length=200, blank=True, help_text="How it was found.")
    failure_class = models.CharField("class", max_length=4, choices=Class, blank=True)
    restored = models.DateField(null=True, blank=True, help_text="Empty while the device is not repaired.")
    description = models.TextField(blank=True)
    cause = models.CharField(max_length=20, choices=Cause, blank=True)
    common_cause = models.BooleanField(
        null=True, blank=True, help_text="Whether the same cause failed other devices too."
    )
    raised_by_test = models.BooleanField(
        default=False, help_text="sildata made this record for a failed test that had none."
    )

    class Meta:
        default_related_name = "failures"
        constraints = [
            models.UniqueConstraint(
                fields=("plant", "reference"),
                name="one_failure_per_reference",
                violation_error_message="A failure has this reference. Correct that one instead.",
            )
        ]

    def __str__(self) -> str:
        return self.reference

    def problems(self) -> dict[str, str]:
        errors = super().problems()
        if self.tag.plant_id != self.plant_id:
            errors["tag"] = "The tag belongs to another plant."
        return errors

    def conflicts(self) -> list[Conflict]:
        """A notification may be written after the repair, if a failed test had found the failure by then."""
        if self.restored is None or self.restored >= self.date:
            return []
        earlier = (self.date - SAME_FAILURE, self.restored)
        if self.tag.tests.filter(result="fail", void=False, date__range=earlier).exists():
            return []
        return [Conflict("restored", f"Cannot be before the failure: {self.restored} is before {self.date}.")]
