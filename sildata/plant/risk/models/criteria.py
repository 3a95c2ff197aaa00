"""A company's own risk criteria, which all its plants share."""

from collections.abc import Callable
from dataclasses import fields

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse

from calculations.engine.targets import OUTCOMES, Calibration, read_matrix, read_outcomes
from sildata.core.fields import Quantity, Share
from sildata.core.models import Editable

CELLS = (
    "Outcomes: 1 to 4 for a SIL, - for no safety requirement, a for no SIL needed, "
    "b where one SIS is not enough."
)


class Criterion(Editable):
    plant_path = None

    name = models.CharField(max_length=200, unique=True)
    source = models.CharField(max_length=500, help_text="The document that lays it down, with its revision.")

    class Meta:
        abstract = True
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("risk-criteria")

    def check_text(self, name: str, read: Callable[[str], object]) -> None:
        try:
            read(getattr(self, name))
        except ValueError as error:
            raise ValidationError({name: str(error)}) from None


class RiskGraph(Criterion):
    consequence_unit = models.CharField(
        "consequence is counted in",
        max_length=100,
        help_text="Such as “probable fatalities per event” or “tonnes released”.",
    )
    cb_from = Quantity("CB from", positive=True, help_text="Anything smaller is CA.")
    cc_above = Quantity("CC above", positive=True)
    cd_above = Quantity("CD above", positive=True)
    fb_from = Share("FB from an occupancy of", help_text="Anything less is FA.")
    pa_above = Share("PA above a chance of avoiding of", help_text="Anything else is PB.")
    w1_beyond_y = Quantity("W1 beyond", positive=True, help_text="Years between demands.")
    w2_beyond_y = Quantity("W2 beyond", positive=True, help_text="Years between demands.")
    w3_beyond_y = Quantity(
        "W3 beyond", positive=True, help_text="Years between demands. The graph ends here."
    )
    outcomes = models.TextField(
        max_length=500,
        default="\n".join(map(" ".join, OUTCOMES)),
        help_text=f"Six rows, the mildest first, each for W3, W2 and W1. {CELLS}",
    )

    def calibration(self) -> Calibration:
        return Calibration(**{field.name: getattr(self, field.name) for field in fields(Calibration)})

    def clean(self) -> None:
        if not self.cb_from < self.cc_above < self.cd_above:
            raise ValidationError({"cc_above": "Must lie between the edges of CB and CD."})
        if not self.w1_beyond_y > self.w2_beyond_y > self.w3_beyond_y:
            raise ValidationError({"w2_beyond_y": "Must be fewer years than for W1, and more than for W3."})
        self.check_text("outcomes", read_outcomes)


class RiskMatrix(Criterion):
    table = models.TextField(
        max_length=5000,
        help_text="Paste it from a spreadsheet, or put a semicolon between cells: the likelihoods in the "
        f"first line, then a line for each severity. {CELLS}",
    )

    class Meta(Criterion.Meta):
        verbose_name_plural = "risk matrices"

    def clean(self) -> None:
        self.check_text("table", read_matrix)


class TypicalEvent(Criterion):
    """Adds to the supplied list of initiating events, or replaces the one of its name."""

    frequency = Quantity(positive=True, help_text="Per year, unless it is counted per opportunity.")
    per_opportunity = models.BooleanField("counted per opportunity", default=False)
    usual_range = models.CharField("range in the literature", max_length=100, blank=True)
    retired = models.BooleanField(default=False, help_text="No longer offered.")

    def clean(self) -> None:
        if self.per_opportunity and self.frequency > 1:
            raise ValidationError({"frequency": "A chance per opportunity cannot be more than 1."})
