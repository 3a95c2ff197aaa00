"""The stored form of a LOPA's causes. They are replaced whole, by `services.set_causes`."""

from django.db import models

from calculations.engine.targets import LAYER_KINDS
from sildata.core.fields import Quantity
from sildata.plant.risk.models.assessments import Assessment


def layer_kinds() -> dict[str, str]:
    return {key: kind.label for key, kind in LAYER_KINDS.items()}


class CauseRow(models.Model):
    assessment = models.ForeignKey(Assessment, models.CASCADE, related_name="causes")
    name = models.CharField("cause", max_length=200, help_text="The initiating event.")
    frequency = Quantity(positive=True, help_text="Per year, or per opportunity if you give their number.")
    opportunities_per_y = Quantity(
        "opportunities per year",
        null=True,
        blank=True,
        positive=True,
        help_text="Only for an event that is counted per lift or per task.",
    )
    equipment = models.CharField(
        max_length=200,
        blank=True,
        help_text="The tags that fail, with commas. For the checks of independence.",
    )
    basis = models.CharField(max_length=1000, blank=True, help_text="Where the figure comes from.")

    class Meta:
        verbose_name = "cause"
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name


class LayerRow(models.Model):
    cause = models.ForeignKey(CauseRow, models.CASCADE, related_name="layers")
    name = models.CharField("layer", max_length=200, help_text="A protection layer or a modifier.")
    kind = models.CharField(max_length=20, choices=layer_kinds)
    probability = Quantity(positive=True, help_text="A layer's PFD, or a modifier's probability: up to 1.")
    equipment = models.CharField(max_length=200, blank=True, help_text="The tags that it needs, with commas.")
    basis = models.CharField(max_length=1000, blank=True, help_text="Where the figure comes from.")

    class Meta:
        verbose_name = "layer"
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name
