from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from django.db import models
from django.db.models import Count, Max, Min, Q

from sildata.operations.models.base import Conflict, DatedEvent, once
from sildata.operations.models.events import Test
from sildata.operations.shutdowns import same_trip
from sildata.plant.models import Member, Sif


class ServiceDates(NamedTuple):
    """The in-service dates of a SIF's tags."""

    oldest: date | None = None
    newest: date | None = None


def service_dates(sifs: Iterable[int]) -> dict[int, ServiceDates]:
    """A tag with no date may be older than all the others."""
    members = (
        Member.objects.filter(group__sif__in=sifs, tag__isnull=False).order_by().values_list("group__sif")
    )
    rows = members.annotate(
        oldest=Min("tag__in_service"),
        newest=Max("tag__in_service"),
        undated=Count("pk", filter=Q(tag__in_service=None)),
    )
    return {sif: ServiceDates(None if undated else oldest, newest) for sif, oldest, newest, undated in rows}


class Demand(DatedEvent):
    class Kind(models.TextChoices):
        REAL = "real", "Real demand"
        SPURIOUS = "spurious", "Spurious trip"

    class Outcome(models.TextChoices):
        SUCCESS = "success", "Reached the safe state"
        FAILURE = "failure", "Failed"

    plant_path, owner_field = "sif__plant", "sif"

    sif = models.ForeignKey(Sif, models.PROTECT, related_name="demands", verbose_name="SIF")
    date = models.DateField()
    kind = models.CharField(max_length=10, choices=Kind)
    outcome = models.CharField(max_length=10, choices=Outcome, blank=True)
    description = models.TextField(blank=True)

    # A bulk write sets this, to spare a query for each demand.
    service: ServiceDates | None = None

    class Meta:
        constraints = once(
            "one_demand_per_time",
            *("sif", "date", "time"),
            message="The SIF has a demand on that day. If this is another one, give it its own time.",
        )

    def __str__(self) -> str:
        return f"{self.sif} on {self.when_text}"

    def plant_key(self) -> int | None:
        return self.sif.plant_id if self.sif_id else None

    def conflicts(self) -> list[Conflict]:
        found = []
        since = (self.service or service_dates([self.sif_id]).get(self.sif_id, ServiceDates())).oldest
        if since and self.date < since:
            text = (
                f"{self.sif} was not in service on {self.date}: its first tag came into service on {since}."
            )
            found.append(Conflict("date", text))
        if self.outcome == self.Outcome.FAILURE:
            tags = Member.objects.filter(group__sif=self.sif_id).values("tag")
            credited = Test.objects.shutdowns().filter(tag__in=tags, date=self.date)
            found += [
                Conflict(
                    "outcome",
                    f"This shutdown is counted as a proof test of {test.tag} on {test.date}, and a failed "
                    "demand cannot count as one. Correct that test first, or mark it as entered by mistake.",
                )
                for test in credited.select_related("tag__plant").order_by("pk")
                if same_trip(test.when, self.when)
            ]
        return found
