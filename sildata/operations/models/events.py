from collections.abc import Iterable
from datetime import date
from typing import Any

from django.apps import apps
from django.db import models

from sildata.core.models import Role, User
from sildata.operations import times
from sildata.operations.models.base import Conflict, DatedEvent, TagEvent, once
from sildata.operations.models.failures import Failure
from sildata.operations.shutdowns import during_bypass, same_trip
from sildata.operations.times import When
from sildata.plant.models import Tag


class TestQuerySet(models.QuerySet["Test"]):
    def shutdowns(self) -> "TestQuerySet":
        """Those that are counted as a passed proof test."""
        return self.filter(kind="shutdown", result="pass", void=False)


class Test(DatedEvent, TagEvent):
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

    objects = TestQuerySet.as_manager()

    class Meta:
        default_related_name = "tests"
        indexes = [
            models.Index(fields=["-date", "id"]),
            models.Index(fields=["-date", "id"], condition=models.Q(result="fail"), name="failed_tests"),
        ]
        constraints = once(
            "one_test_per_time_and_kind",
            *("tag", "date", "time", "kind"),
            message="The tag has such a test on that day. If this is another one, such as a retest, "
            "give it its own time.",
        )

    def __str__(self) -> str:
        return f"{self.tag} on {self.when_text}"

    @property
    def has_failed(self) -> bool:
        return self.result == self.Result.FAIL and not self.void

    def problems(self) -> dict[str, str]:
        errors = super().problems()
        if self.kind == self.Kind.SHUTDOWN and not self.evidence.strip():
            errors["evidence"] = (
                "A shutdown counts as a test only with evidence that it exercised the device."
            )
        return errors

    def conflicts(self) -> list[Conflict]:
        if (self.kind, self.result) != (self.Kind.SHUTDOWN, self.Result.PASS):
            return []
        failed = apps.get_model("operations.Demand").objects.filter(
            sif__groups__members__tag=self.tag, date=self.date, outcome="failure", void=False
        )
        reasons = [
            f"it was bypassed from {bypass.when_text}"
            for bypass in self.tag.bypasses.filter(void=False)
            if during_bypass(self.when, bypass.start, bypass.end, self.zone)
        ]
        reasons += [f"{each.sif} failed on that demand" for each in failed if same_trip(self.when, each.when)]
        refusal = f"The shutdown on {self.date} cannot count as a test of {self.tag}"
        return [Conflict("kind", f"{refusal}: {reason}.") for reason in dict.fromkeys(reasons)]


class Bypass(TagEvent):
    begins, ends = "start", "end"

    start = models.DateTimeField()
    end = models.DateTimeField(null=True, blank=True, help_text="Empty while the bypass is open.")
    reason = models.TextField(blank=True)

    # Its tag's shutdowns that count as tests. A bulk write sets this, to spare a query for each bypass.
    shutdowns: Iterable[Test] | None = None

    class Meta:
        default_related_name = "bypasses"
        verbose_name_plural = "bypasses"
        constraints = once(
            "one_bypass_per_start",
            "tag",
            "start",
            message="The tag has a bypass from then. Correct that one instead.",
        )

    def __str__(self) -> str:
        return f"{self.tag} from {self.when_text}"

    @property
    def when(self) -> When:
        return When(self.start.astimezone(self.zone).date(), self.start)

    @property
    def when_text(self) -> str:
        return times.as_text(self.start, self.zone)

    @property
    def end_text(self) -> str:
        return times.as_text(self.end, self.zone) if self.end else ""

    def problems(self) -> dict[str, str]:
        errors = super().problems()
        if self.end and self.end < self.start:
            errors["end"] = "Cannot be before the start."
        return errors

    def conflicts(self) -> list[Conflict]:
        credited = self.tag.tests.shutdowns() if self.shutdowns is None else self.shutdowns
        return [
            Conflict(
                "start",
                f"The shutdown on {test.date} is counted as a proof test of {self.tag}, so the tag cannot "
                "have been bypassed then. Give that test its time, or mark it as entered by mistake.",
            )
            for test in credited
            if during_bypass(test.when, self.start, self.end, self.zone)
        ]


class DeviceChange(DatedEvent, TagEvent):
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
            "one_change_per_time_and_kind",
            *("tag", "date", "time", "kind"),
            message="This is recorded for that day. If this is another one, give it its own time.",
        )

    def __str__(self) -> str:
        return f"{self.tag} on {self.when_text}"

    def problems(self) -> dict[str, str]:
        errors = super().problems()
        if self.kind == self.Kind.REPLACED and self.returned:
            errors["returned"] = "Only for a device that was taken out of service."
        elif self.returned and self.returned < self.date:
            errors["returned"] = "Cannot be before the start."
        elif self.kind == self.Kind.REMOVED and not (self.void or errors):
            for model in TAG_EVENTS:
                during = events_between(model, self.tag, self.date, self.returned)
                if other := next((event for event in during[:2] if event != self), None):
                    errors["date"] = f"The {model._meta.verbose_name} {other} is recorded while it was out."
        return errors


class Deferral(DatedEvent, TagEvent):
    """Puts off the test that is next due, once it is approved. It changes no PFD."""

    date = models.DateField("asked on")
    kind = models.CharField("test", max_length=20, choices=Test.Kind.choices[:2], default="proof")
    until = models.DateField("deferred until")
    justification = models.TextField(help_text="Why the risk is acceptable, and what makes up for it.")
    approved_by = models.CharField(max_length=150, blank=True)

    class Meta:
        default_related_name = "deferrals"
        constraints = once(
            "one_deferral_per_time",
            *("tag", "date", "time", "kind"),
            message="A deferral was asked for on that day. If this is another one, give it its own time.",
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


TAG_EVENTS = (Test, Failure, Bypass, DeviceChange, Deferral)


def events_between(model: Any, tag: Tag, after: date | None, before: date | None) -> models.QuerySet:
    """A tag's events that began between two days, and on neither of them."""
    zone, events = tag.plant.zone, model.objects.filter(tag=tag, void=False)
    if after:
        events = events.filter(
            **{"start__gte": times.end_of(after, zone)} if model is Bypass else {"date__gt": after}
        )
    if before:
        events = events.filter(
            **{"start__lt": times.start_of(before, zone)} if model is Bypass else {"date__lt": before}
        )
    return events
