from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse

from calculations.engine.targets import UKOOA, Calibration, read_matrix
from sildata.core.fields import Quantity, Share
from sildata.core.models import Editable
from sildata.plant.models import Sif
from sildata.plant.risk import classes
from sildata.plant.risk.models.criteria import RiskGraph, RiskMatrix


class Kind(models.TextChoices):
    LOPA = "lopa", "LOPA"
    RISK_GRAPH = "risk_graph", "Risk graph"
    UKOOA_GRAPH = "ukooa_graph", "UKOOA risk graph"
    COMPANY_GRAPH = "company_graph", "Company risk graph"
    RISK_MATRIX = "risk_matrix", "Risk matrix"
    ISO_13849 = "iso_13849", "ISO 13849-1"


_MEASURED = ("consequence_size", "occupancy", "chance_of_avoiding", "demands_per_y")
INPUTS: dict[str, tuple[str, ...]] = {
    Kind.LOPA: ("tolerable_per_y",),
    Kind.RISK_GRAPH: ("consequence", "exposure", "avoidance", "demand"),
    Kind.UKOOA_GRAPH: _MEASURED,
    Kind.COMPANY_GRAPH: ("graph", *_MEASURED),
    Kind.RISK_MATRIX: ("matrix", "severity", "likelihood"),
    Kind.ISO_13849: ("pl_severity", "pl_frequency", "pl_possibility"),
}
# The others can judge any harm.
HARMS_OF: dict[str, tuple[str, ...]] = {
    Kind.RISK_GRAPH: ("people", "environment"),
    Kind.UKOOA_GRAPH: ("people",),
    Kind.ISO_13849: ("people",),
}


def _class(label: str, meanings: dict[str, str]) -> models.CharField:
    return models.CharField(label, max_length=2, blank=True, choices=classes.labelled(meanings))


class Assessment(Editable):
    """One answer to the question of how much risk a SIF must remove."""

    plant_path = "sif__plant"

    sif = models.ForeignKey(Sif, models.PROTECT, related_name="assessments", verbose_name="SIF")
    name = models.CharField("assessment", max_length=100, help_text="A short name, such as “Vessel rupture”.")
    kind = models.CharField(max_length=20, choices=Kind)
    harm = models.CharField("harm to", max_length=20, choices=classes.HARMS, default="people")
    scenario = models.TextField(
        blank=True, max_length=5000, help_text="The hazardous event and what it leads to."
    )
    reference = models.CharField(
        max_length=500, blank=True, help_text="The study or workshop, and who took part."
    )
    assessed_on = models.DateField(null=True, blank=True)

    tolerable_per_y = Quantity(
        "tolerable frequency per year",
        null=True,
        blank=True,
        positive=True,
        help_text="Your company's limit for this harm.",
    )

    consequence = models.CharField(
        "consequence (C)",
        max_length=2,
        blank=True,
        choices={key: key for key in classes.CONSEQUENCES["people"]},
    )
    exposure = _class("exposure (F)", classes.EXPOSURES)
    avoidance = _class("avoidance (P)", classes.AVOIDANCES)
    demand = _class("demand rate (W)", classes.DEMAND_CLASSES)

    graph = models.ForeignKey(RiskGraph, models.PROTECT, null=True, blank=True, related_name="assessments")
    consequence_size = Quantity(
        "size of the consequence",
        null=True,
        blank=True,
        help_text="In the graph's unit. UKOOA: probable fatalities per event.",
    )
    occupancy = Share(null=True, blank=True, help_text="The share of the time that someone is exposed.")
    chance_of_avoiding = Share(
        null=True, blank=True, help_text="That the harm is avoided although the SIF fails."
    )
    demands_per_y = Quantity(
        "demands per year",
        null=True,
        blank=True,
        positive=True,
        help_text="How often it would happen without the SIF.",
    )

    matrix = models.ForeignKey(RiskMatrix, models.PROTECT, null=True, blank=True, related_name="assessments")
    severity = models.CharField(max_length=200, blank=True, help_text="A row of the matrix.")
    likelihood = models.CharField(max_length=200, blank=True, help_text="A column of the matrix.")

    pl_severity = _class("severity of injury (S)", classes.PL_SEVERITIES)
    pl_frequency = _class("exposure to the hazard (F)", classes.PL_FREQUENCIES)
    pl_possibility = _class("possibility of avoiding it (P)", classes.PL_POSSIBILITIES)

    retired = models.BooleanField(default=False, help_text="Kept on record, but no longer sets the target.")

    class Meta:
        ordering = ["sif_id", "name"]
        constraints = [
            models.UniqueConstraint(
                fields=["sif", "name"],
                name="one_assessment_per_name",
                violation_error_message="The SIF already has an assessment of this name.",
            )
        ]

    def __str__(self) -> str:
        return f"{self.name} of {self.sif}"

    def get_absolute_url(self) -> str:
        return reverse("assessment", args=[self.pk])

    def plant_key(self) -> int:
        return self.sif.plant_id

    def calibration(self) -> Calibration:
        return self.graph.calibration() if self.graph else UKOOA

    def clean(self) -> None:
        label, wanted = self.get_kind_display(), INPUTS[self.kind]
        errors = {}
        for name in {name for names in INPUTS.values() for name in names}:
            given = self.serializable_value(name) not in (None, "")
            if given and name not in wanted:
                errors[name] = f"An assessment of the kind “{label}” does not use this. Leave it empty."
            elif not given and name in wanted:
                errors[name] = "This is required."
        if self.harm not in HARMS_OF.get(self.kind, classes.HARMS):
            errors["harm"] = (
                f"“{label}” has no classes for this harm. Use a LOPA, or a company graph or matrix."
            )
        if (self.tolerable_per_y or 1) < 1e-12:
            errors["tolerable_per_y"] = "This is too low for a frequency per year. Check the unit."
        if self.pk and self.kind != Kind.LOPA and self.causes.exists():
            errors["kind"] = "This LOPA has causes. Retire it, and add another assessment."
        if errors := errors or ({} if self.retired else self.misfits()):
            raise ValidationError(errors)

    def misfits(self) -> dict[str, str]:
        """By field, what lies outside the graph or matrix, which may have changed since."""
        if self.matrix:
            matrix = read_matrix(self.matrix.table)
            return {
                name: f"Matrix {self.matrix} has no {name} “{getattr(self, name)}”. "
                f"It has: {', '.join(known)}."
                for name, known in (("severity", matrix.severities), ("likelihood", matrix.likelihoods))
                if getattr(self, name) not in known
            }
        try:
            self.calibration().demand(self.demands_per_y or 0)
        except ValueError as error:
            return {"demands_per_y": str(error)}
        return {}


class TargetInForce(models.Model):
    """For lists, of each SIF that has assessments. `in_force` rewrites it with every change."""

    sif = models.OneToOneField(Sif, models.CASCADE, primary_key=True, related_name="in_force")
    sil = models.PositiveSmallIntegerField(null=True)
    target = models.JSONField()
    origin = models.TextField()

    def __str__(self) -> str:
        return self.origin
