from django.db import models
from django.utils import timezone

from sildata.core.models import Role, User
from sildata.operations.models.base import TagEvent, once
from sildata.operations.models.failures import Failure


class Test(TagEvent):
    __test__ = False  # For pytest, which would take it for a class of tests.

    class Kind(models.TextChoices):
        PROOF = "proof", "Proof test"
        PARTIAL = "partial", "Partial test"
        SHUTDOWN = "shutdown", "Shutdown counted as a proof test"

    class Result(models.TextChoices):
        PASS = "pass", "Passed"
        FAIL = "fail", "Failed"

    date = models.DateField()
    kind = models.CharField(max_length=20, choices=Kind)
    result = models.CharField(max_length=10, choices=Result)
    evidence = models.TextField(
        blank=True,
        help_text="The test sheet or work order. For a shutdown: what shows that the device did all that "
        "its proof test checks.",
    )

    class Meta:
        default_related_name = "tests"
        indexes = [
            models.Index(fields=["-date", "id"]),
            models.Index(fields=["-date", "id"], condition=models.Q(result="fail"), name="failed_tests"),
        ]
        constraints = once(
            "one_test_per_day_and_kind", "tag", "date", "kind", message="The tag has such a test on that day."
        )

    def __str__(self) -> str:
        return f"{self.tag} on {self.date}"

    def problems(self) -> dict[str, str]:
        errors = super().problems()
        if self.kind == self.Kind.SHUTDOWN and not self.evidence.strip():
            errors["evidence"] = (
                "A shutdown counts as a test only with evidence that it exercised the device."
            )
        return errors


class Bypass(TagEvent):
    begins, ends = "start", "end"

    start = models.DateTimeField()
    end = models.DateTimeField(null=True, blank=True, help_text="Empty while the bypass is open.")
    reason = models.TextField(blank=True)

    class Meta:
        default_related_name = "bypasses"
        verbose_name_plural = "bypasses"
        constraints = once("one_bypass_per_start", "tag", "start", message="The tag has a bypass from then.")

    def __str__(self) -> str:
        return f"{self.tag} from {timezone.localtime(self.start):%Y-%m-%d %H:%M}"


class DeviceChange(TagEvent):
    class Kind(models.TextChoices):
        REPLACED = "replaced", "Replaced, or overhauled to as good as new"
        REMOVED = "removed", "Taken out of service"

    ends = "returned"

    date = models.DateField()
    kind = models.CharField("what was done", max_length=20, choices=Kind)
    returned = models.DateField(
        "back in service", null=True, blank=True, help_text="For a device that was taken out and came back."
    )
    note = models.TextField(blank=True)

    class Meta:
        default_related_name = "device_changes"
        verbose_name = "replacement or removal"
        verbose_name_plural = "replacements and removals"
        constraints = once(
            "one_change_per_day_and_kind", "tag", "date", "kind", message="This is recorded for that day."
        )

    def __str__(self) -> str:
        return f"{self.tag} on {self.date}"

    def problems(self) -> dict[str, str]:
        errors = super().problems()
        if self.kind == self.Kind.REPLACED and self.returned:
            errors["returned"] = "Only for a device that was taken out of service."
        elif self.kind == self.Kind.REMOVED and not (self.void or errors):
            for model in (Test, Failure, Bypass, DeviceChange, Deferral):
                day = "start__date" if model is Bypass else "date"
                during = model.objects.filter(tag=self.tag, void=False, **{f"{day}__gt": self.date})
                during = during.filter(**{f"{day}__lt": self.returned}) if self.returned else during
                if other := next((event for event in during[:2] if event != self), None):
                    errors["date"] = f"The {model._meta.verbose_name} {other} is recorded while it was out."
        return errors


class Deferral(TagEvent):
    """Puts off the test that is next due, once it is approved. It changes no PFD."""

    date = models.DateField("asked on")
    kind = models.CharField("test", max_length=20, choices=Test.Kind.choices[:2], default="proof")
    until = models.DateField("deferred until")
    justification = models.TextField(help_text="Why the risk is acceptable, and what makes up for it.")
    approved_by = models.CharField(max_length=150, blank=True)

    class Meta:
        default_related_name = "deferrals"
        constraints = once(
            "one_deferral_per_day", "tag", "date", "kind", message="A deferral was asked for on that day."
        )

    def __str__(self) -> str:
        return f"{self.tag} until {self.until}"

    def check_editable_by(self, user: User) -> None:
        user.require(Role.APPROVER if self.approved_by else Role.ENGINEER, self.plant_key())

    def problems(self) -> dict[str, str]:
        errors = super().problems()
        if self.until <= self.date:
            errors["until"] = "Must be after the day it is asked on."
        return errors
