from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.http import urlencode

from sildata.core.fields import Quantity, Share
from sildata.core.models import Editable, Role, User
from sildata.library.models import Record
from sildata.plant.models import EquipmentGroup, Plant, Tag

MOST_GRACE = 0.5
# Far above any device's λDU: what is higher was meant in FIT or per year.
MOST_RATE_PER_H = 1e-3


def require_on_every_plant(user: User, role: str, group_id: int) -> None:
    """For what reaches all the plants that have tags in the group."""
    plants = Tag.objects.filter(equipment_group=group_id).order_by().values_list("plant", flat=True)
    user.require(role, None)
    if not all(user.holds(role, plant_id) for plant_id in plants.distinct()):
        user.require_everywhere(role)


class PlantSettings(Editable):
    plant_path = "plant"

    plant = models.OneToOneField(Plant, models.PROTECT, related_name="follow_up")
    grace = Share(
        "grace period",
        null=True,
        blank=True,
        help_text="How late a test may be before it is overdue, as a share of its interval. If empty, none.",
    )
    records_from = models.DateField(
        "records complete since",
        null=True,
        blank=True,
        help_text="If the plant is older than its records: earlier hours and failures are not counted.",
    )

    class Meta:
        verbose_name = verbose_name_plural = "follow-up settings"

    def __str__(self) -> str:
        return f"of plant {self.plant}"

    def get_absolute_url(self) -> str:
        return f"{reverse('follow-up')}?{urlencode({'plant': self.plant.code})}"

    def clean(self) -> None:
        if (self.grace or 0) > MOST_GRACE:
            raise ValidationError({"grace": f"Cannot be more than {MOST_GRACE:.0%} of the interval."})
        if self.records_from and self.records_from > self.plant.today():
            raise ValidationError({"records_from": "This lies in the future."})


class GroupSettings(Editable):
    plant_path = None

    equipment_group = models.OneToOneField(EquipmentGroup, models.PROTECT, related_name="follow_up")
    conservative_rate_per_h = Quantity(
        "conservative λDU",
        null=True,
        blank=True,
        positive=True,
        help_text="Per hour: the worst that you think likely. The higher it is, the less the design rate "
        "weighs. At least twice the design rate, and 5E-07, is used.",
    )

    class Meta:
        verbose_name = verbose_name_plural = "settings of equipment group"

    def __str__(self) -> str:
        return str(self.equipment_group)

    @classmethod
    def used_in(cls, plant_ids: Collection[int]) -> Q:
        return Q(equipment_group__in=EquipmentGroup.objects.filter(EquipmentGroup.used_in(plant_ids)))

    def get_absolute_url(self) -> str:
        return reverse("equipment-group", args=[self.equipment_group_id])

    def check_editable_by(self, user: User) -> None:
        require_on_every_plant(user, Role.ENGINEER, self.equipment_group_id)

    def clean(self) -> None:
        if (self.conservative_rate_per_h or 0) > MOST_RATE_PER_H:
            raise ValidationError(
                {"conservative_rate_per_h": "Too high for a rate per hour. Check the unit."}
            )


class Evidence(Editable):
    """Says that a record's λDU comes from a group's own failures, and what was believed before them.

    Every later update starts from that earlier belief, so that no failure is counted twice.
    """

    plant_path = None

    record = models.OneToOneField(Record, models.PROTECT, related_name="evidence")
    equipment_group = models.ForeignKey(EquipmentGroup, models.PROTECT, related_name="evidence")
    # By code, since the record may be exported to a site that lacks that plant or that record.
    of_plant = models.CharField(
        max_length=50, blank=True, help_text="Empty for the experience of all plants."
    )
    based_on = models.CharField(max_length=100, help_text="The record that gave the prior.")
    prior_rate_per_h = Quantity("λDU before any experience", positive=True)

    class Meta:
        verbose_name = verbose_name_plural = "origin of company record"

    def __str__(self) -> str:
        return str(self.record)

    def get_absolute_url(self) -> str:
        return self.record.get_absolute_url()

    @classmethod
    def used_in(cls, plant_ids: Collection[int]) -> Q:
        codes = Plant.objects.filter(pk__in=plant_ids).values("code")
        of_own_tags = GroupSettings.used_in(plant_ids) & (Q(of_plant="") | Q(of_plant__in=codes))
        return of_own_tags | Q(record__in=Tag.objects.filter(plant__in=plant_ids).values("record"))

    def check_editable_by(self, user: User) -> None:
        if plant := Plant.objects.filter(code=self.of_plant).first():
            user.require(Role.ENGINEER, plant.pk)
        else:
            require_on_every_plant(user, Role.ENGINEER, self.equipment_group_id)
