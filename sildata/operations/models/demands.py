from django.db import models

from sildata.operations.models.base import Event, once
from sildata.plant.models import Sif


class Demand(Event):
    class Kind(models.TextChoices):
        REAL = "real", "Real demand"
        SPURIOUS = "spurious", "Spurious trip"

    class Outcome(models.TextChoices):
        SUCCESS = "success", "Reached the safe state"
        FAILURE = "failure", "Failed"

    plant_path = "sif__plant"

    sif = models.ForeignKey(Sif, models.PROTECT, related_name="demands", verbose_name="SIF")
    date = models.DateField()
    kind = models.CharField(max_length=10, choices=Kind)
    outcome = models.CharField(max_length=10, choices=Outcome, blank=True)
    description = models.TextField(blank=True)

    class Meta:
        constraints = once("one_demand_per_day", "sif", "date", message="The SIF has a demand on that day.")

    def __str__(self) -> str:
        return f"{self.sif} on {self.date}"

    def plant_key(self) -> int | None:
        return self.sif.plant_id if self.sif_id else None
