from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse

from sildata.core.fields import SILS, Hours, Quantity, Share
from sildata.core.models import Editable, Logged
from sildata.library.models import Record
from sildata.plant.models.plants import Plant


class EquipmentGroup(Logged):
    """Like devices in like service, in any plant, whose operating experience is counted together."""

    plant_path = None

    name = models.CharField(max_length=200, unique=True)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def used_in(cls, plant_ids: Collection[int]) -> models.Q:
        """A user with roles on some plants sees only the groups that have tags there."""
        return models.Q(pk__in=Tag.objects.filter(plant__in=plant_ids).values("equipment_group"))


class Tag(Editable):
    """A device in a plant, with its failure-rate record and test regime."""

    plant_path = "plant"

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="tags")
    name = models.CharField("tag", max_length=100)
    description = models.CharField(max_length=500, blank=True)
    record = models.ForeignKey(
        Record,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="tags",
        verbose_name="failure-rate record",
        help_text="Its SIFs are incomplete without one.",
    )
    equipment_group = models.ForeignKey(
        EquipmentGroup, models.PROTECT, null=True, blank=True, related_name="tags"
    )
    in_service = models.DateField("in service since", null=True, blank=True)
    prior_use_sil = models.PositiveSmallIntegerField(
        "prior-use SIL",
        null=True,
        blank=True,
        choices=SILS,
        help_text="Your own evidence. It stands in for the record's systematic capability.",
    )
    systematic_factor = Quantity(
        "PDS application factor",
        null=True,
        blank=True,
        help_text="Multiplies the systematic part of λDU, under the PDS method only. If empty, 1.",
    )
    test_interval_h = Hours("proof-test interval", positive=True)
    test_coverage = Share(
        "proof-test coverage",
        null=True,
        blank=True,
        help_text="If empty, the record's, or else 100% with a warning.",
    )
    first_test_h = Hours(
        "first proof test after",
        null=True,
        blank=True,
        positive=True,
        help_text="To stagger tests. If empty, one interval.",
    )
    test_bypass_h = Hours("bypassed per proof test", null=True, blank=True)
    partial_interval_h = Hours("partial-test interval", null=True, blank=True, positive=True)
    partial_coverage = Share("partial-test coverage", null=True, blank=True, help_text="As a share of λDU.")
    life_h = Hours(
        "overhaul interval",
        null=True,
        blank=True,
        positive=True,
        help_text="As good as new afterwards. If empty, never.",
    )
    mttr_h = Hours(
        "MTTR", null=True, blank=True, help_text="To restore after a detected failure. If empty, 8 hours."
    )
    mrt_h = Hours(
        "MRT", null=True, blank=True, help_text="To repair after a failed test. If empty, the MTTR."
    )
    dd_trips = models.BooleanField(
        "detected failures trip", default=False, help_text="A dangerous detected failure trips this channel."
    )
    retired = models.BooleanField(default=False, help_text="No longer in the plant. Its history is kept.")

    class Meta:
        ordering = ["plant_id", "name"]
        indexes = [models.Index(fields=["name", "id"])]
        constraints = [
            models.UniqueConstraint(
                fields=["plant", "name"],
                name="one_tag_per_name",
                violation_error_message="The plant already has a tag of this name.",
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("tag", args=[self.pk])

    def clean(self) -> None:
        errors = {}
        if self.partial_interval_h is None:
            if self.partial_coverage:
                errors["partial_interval_h"] = "A partial test needs an interval as well as a coverage."
        elif self.partial_coverage is None:
            errors["partial_coverage"] = "A partial test needs a coverage as well as an interval."
        elif self.partial_interval_h > self.test_interval_h:
            errors["partial_interval_h"] = "Cannot be longer than the proof-test interval."
        if self.test_coverage is not None and (self.partial_coverage or 0) > self.test_coverage:
            errors["partial_coverage"] = "Cannot be more than the proof-test coverage."
        if (self.test_bypass_h or 0) >= self.test_interval_h:
            errors["test_bypass_h"] = "Must be shorter than the proof-test interval."
        if self.systematic_factor is not None and not 0.01 <= self.systematic_factor <= 100:
            errors["systematic_factor"] = "Must lie between 0.01 and 100."
        if errors:
            raise ValidationError(errors)
