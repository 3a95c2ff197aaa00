"""What an engineer enters for a revision, in any of the four styles."""

from typing import Any

from django.db import models

from sildata.core import units
from sildata.core.fields import Hours, Quantity, Share
from sildata.library import rows
from sildata.library.fields import Rows
from sildata.library.models.equipment import EquipmentType
from sildata.library.models.sources import Source

OPTIONAL: dict[str, Any] = {"null": True, "blank": True}
TRIP_DIRECTIONS = {
    "high": "High trip",
    "low": "Low trip",
    "close": "Close on trip",
    "open": "Open on trip",
    "de_energise": "De-energise to trip",
    "energise": "Energise to trip",
}


class Content(models.Model):
    class Style(models.TextChoices):
        CERTIFICATE = "certificate", "Certificate or SERH"
        PDS = "pds", "PDS"
        OREDA = "oreda", "OREDA (failure modes)"
        FIELD = "field", "Field data"

    style = models.CharField(max_length=20, choices=Style, default=Style.CERTIFICATE)
    source = models.ForeignKey(Source, models.PROTECT, related_name="revisions")
    locator = models.CharField(
        "page or table", max_length=200, blank=True, help_text="Where in the source the figures stand."
    )
    equipment = models.ForeignKey(
        EquipmentType, models.PROTECT, related_name="revisions", verbose_name="equipment type", **OPTIONAL
    )
    maker = models.CharField(max_length=200, blank=True)
    model = models.CharField(max_length=200, blank=True)

    trip_direction = models.CharField(max_length=20, blank=True, choices=TRIP_DIRECTIONS)
    shutoff = models.CharField(
        "shut-off",
        max_length=20,
        blank=True,
        choices={"full_stroke": "Full stroke", "tight": "Tight shut-off"},
    )
    service = models.CharField(
        max_length=20, blank=True, choices={"clean": "Clean service", "severe": "Severe service"}
    )
    includes_partial_test = models.BooleanField(
        "rates include partial-stroke testing",
        default=False,
        help_text="The source books what that test finds as DD, so a tag gets no second credit for it.",
    )

    unit = models.CharField(
        max_length=20, blank=True, choices=units.RATE_NAMES, help_text="As the source prints the rates."
    )
    lambda_du = Quantity("λDU", help_text="Dangerous undetected.", **OPTIONAL)
    lambda_dd = Quantity("λDD", help_text="Dangerous detected.", **OPTIONAL)
    lambda_su = Quantity("λSU", help_text="Safe undetected.", **OPTIONAL)
    lambda_sd = Quantity("λSD", help_text="Safe detected.", **OPTIONAL)
    lambda_no_effect = Quantity("λ no effect", help_text="Non-critical. Never counted as safe.", **OPTIONAL)
    printed_sff = Share("printed SFF", help_text="Only checked against the rates.", **OPTIONAL)
    lambda_d = Quantity("λD", help_text="All dangerous failures.", **OPTIONAL)
    coverage_d = Share("coverage cD", help_text="The share of λD that is detected.", **OPTIONAL)
    lambda_s = Quantity("λS", help_text="All safe (spurious trip) failures.", **OPTIONAL)
    coverage_s = Share("coverage cS", help_text="The share of λS that is detected.", **OPTIONAL)
    random_share = Share("random-hardware share r", help_text="Of λDU. The rest is systematic.", **OPTIONAL)
    modes = Rows("failure modes", describe=rows.describe)
    samples = Rows("field data", describe=rows.describe)
    observed_from = models.DateField(**OPTIONAL)
    observed_to = models.DateField(**OPTIONAL)

    gamma_shape = Quantity(positive=True, help_text="Of a gamma distribution with mean λDU.", **OPTIONAL)
    error_factor = Quantity(help_text="95th percentile over median, of a lognormal.", **OPTIONAL)
    du_lower = Quantity("λDU lower bound", help_text="5th percentile, in the rates' unit.", **OPTIONAL)
    du_upper = Quantity("λDU upper bound", help_text="95th percentile, in the rates' unit.", **OPTIONAL)
    du_sd = Quantity("λDU standard deviation", help_text="In the rates' unit.", **OPTIONAL)
    du_failures = models.PositiveIntegerField(
        "DU failures behind λDU", help_text="Where λDU is failures over hours.", **OPTIONAL
    )
    distribution = models.CharField(
        "distribution to fit",
        max_length=20,
        blank=True,
        choices={"gamma": "Gamma", "lognormal": "Lognormal"},
        help_text="To bounds or an SD. If empty, gamma.",
    )

    type = models.CharField(
        "device type",
        max_length=1,
        blank=True,
        choices={"A": "Type A", "B": "Type B"},
        help_text="A is simple, B is complex. Route 1H needs it.",
    )
    systematic_capability = models.PositiveSmallIntegerField(
        choices={level: f"SC {level}" for level in (1, 2, 3, 4)},
        help_text="Without it, a tag needs a prior-use SIL for its SIFs to pass.",
        **OPTIONAL,
    )
    test_coverage = Share("proof-test coverage", help_text="For tags that state none.", **OPTIONAL)
    useful_life_h = Hours("useful life", positive=True, help_text="The rates hold this long.", **OPTIONAL)
    beta = Share("β", help_text="A group that takes a lower β is warned.", **OPTIONAL)
    p_tif = Quantity("P_TIF", help_text="Probability of a failure that no test finds.", **OPTIONAL)
    certificate = models.CharField("certificate number", max_length=200, blank=True)
    certificate_expiry = models.DateField("certificate valid until", **OPTIONAL)
    review_due = models.DateField("review by", **OPTIONAL)
    note = models.TextField(blank=True)

    RATES = ("lambda_du", "lambda_dd", "lambda_su", "lambda_sd")
    # The fields that `unit` applies to.
    IN_UNIT = (*RATES, "lambda_no_effect", "lambda_d", "lambda_s", "du_lower", "du_upper", "du_sd")
    APPLICATION = ("trip_direction", "shutoff", "service", "includes_partial_test")
    FITTED = ("du_lower", "du_upper", "du_sd", "du_failures", "distribution")
    # The fields that only some styles have.
    BY_STYLE = {
        "certificate": (*RATES, "lambda_no_effect", *FITTED),
        "pds": (
            *("lambda_d", "coverage_d", "lambda_du", "lambda_s", "coverage_s", "lambda_su"),
            *("lambda_no_effect", "random_share", *FITTED),
        ),
        "oreda": ("modes",),
        "field": ("samples", "lambda_dd", "lambda_su", "lambda_sd"),
    }
    CONTENT = (
        *("source", "locator", "equipment", "maker", "model", "unit", *RATES),
        *("type", "systematic_capability", "gamma_shape", "error_factor", "note"),
        *("style", *APPLICATION, "lambda_no_effect", "printed_sff"),
        *("lambda_d", "coverage_d", "lambda_s", "coverage_s", "random_share", "modes", "samples"),
        *("observed_from", "observed_to", *FITTED, "test_coverage", "useful_life_h", "beta", "p_tif"),
        *("certificate", "certificate_expiry", "review_due"),
    )

    class Meta:
        abstract = True

    def content(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.CONTENT}

    @classmethod
    def foreign_to(cls, style: str) -> set[str]:
        """The fields that a revision of this style leaves empty."""
        return {name for names in cls.BY_STYLE.values() for name in names} - set(cls.BY_STYLE.get(style, ()))

    @property
    def shown_unit(self) -> str:
        """The unit in which the derived rates are shown."""
        timed = (row["unit"] for row in self.modes if row["unit"] != rows.PER_DEMAND)
        return self.unit or next(timed, "FIT")

    @property
    def application(self) -> str:
        """The variant that the rates hold for, in words."""
        parts = [getattr(self, f"get_{name}_display")() for name in self.APPLICATION[:3]]
        parts.append("with partial-stroke testing" * self.includes_partial_test)
        return ", ".join(filter(None, parts)).capitalize()
