"""What happened in the plant. Each is saved by `Editor.save` or `Editor.stage`."""

from django.core.exceptions import ValidationError
from django.db import models

from sildata.core.models import Editable
from sildata.plant.models import Plant, Sif, Tag


class TagEvent(Editable):
    plant_path = "tag__plant"

    tag = models.ForeignKey(Tag, models.PROTECT)

    class Meta:
        abstract = True

    def plant_key(self) -> int:
        return self.tag.plant_id


class Test(TagEvent):
    class Kind(models.TextChoices):
        PROOF = "proof", "Proof test"
        PARTIAL = "partial", "Partial test"

    class Result(models.TextChoices):
        PASS = "pass", "Passed"
        FAIL = "fail", "Failed"

    date = models.DateField()
    kind = models.CharField(max_length=20, choices=Kind)
    result = models.CharField(max_length=10, choices=Result)

    class Meta:
        default_related_name = "tests"
        constraints = [
            models.UniqueConstraint(fields=["tag", "date", "kind"], name="one_test_per_day_and_kind")
        ]

    def __str__(self) -> str:
        return f"{self.tag} on {self.date}"


class Failure(TagEvent):
    class Class(models.TextChoices):
        DU = "DU", "Dangerous undetected"
        DD = "DD", "Dangerous detected"
        SU = "SU", "Safe undetected"
        SD = "SD", "Safe detected"
        NONC = "NONC", "Non-critical"

    plant = models.ForeignKey(Plant, models.PROTECT)
    reference = models.CharField(max_length=100, help_text="The notification or work order.")
    date = models.DateField()
    failure_mode = models.CharField(max_length=100, blank=True)
    detection = models.CharField(max_length=200, blank=True)
    failure_class = models.CharField("class", max_length=4, choices=Class, blank=True)
    restored = models.DateField(null=True, blank=True)
    description = models.TextField(blank=True)

    class Meta:
        default_related_name = "failures"
        constraints = [
            models.UniqueConstraint(fields=["plant", "reference"], name="one_failure_per_reference")
        ]

    def __str__(self) -> str:
        return self.reference

    def clean(self) -> None:
        if self.tag.plant_id != self.plant_id:
            raise ValidationError({"tag": "The tag belongs to another plant."})
        if self.restored and self.restored < self.date:
            raise ValidationError({"restored": "Cannot be before the failure."})


class Bypass(TagEvent):
    start = models.DateTimeField()
    end = models.DateTimeField(null=True, blank=True, help_text="Empty while the bypass is open.")
    reason = models.TextField(blank=True)

    class Meta:
        default_related_name = "bypasses"
        verbose_name_plural = "bypasses"
        constraints = [models.UniqueConstraint(fields=["tag", "start"], name="one_bypass_per_start")]

    def __str__(self) -> str:
        return f"{self.tag} from {self.start:%Y-%m-%d %H:%M}"

    def clean(self) -> None:
        if self.end and self.end < self.start:
            raise ValidationError({"end": "Cannot be before the start."})


class Demand(Editable):
    class Kind(models.TextChoices):
        REAL = "real", "Real demand"
        SPURIOUS = "spurious", "Spurious trip"

    class Outcome(models.TextChoices):
        SUCCESS = "success", "Reached the safe state"
        FAILURE = "failure", "Failed"

    plant_path = "sif__plant"

    sif = models.ForeignKey(Sif, models.PROTECT, related_name="demands")
    date = models.DateField()
    kind = models.CharField(max_length=10, choices=Kind)
    outcome = models.CharField(max_length=10, choices=Outcome, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["sif", "date"], name="one_demand_per_day")]

    def __str__(self) -> str:
        return f"{self.sif} on {self.date}"

    def plant_key(self) -> int:
        return self.sif.plant_id
