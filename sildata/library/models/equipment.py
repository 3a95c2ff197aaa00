from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse

from sildata.core.models import Editable, User
from sildata.library.approvers import guard_approved


class EquipmentType(Editable):
    plant_path = None

    name = models.CharField(max_length=200, unique=True)
    parent = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="children",
        verbose_name="kind of",
        help_text="The wider type, as “valve” is for “ball valve”.",
    )

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("equipment-type", args=[self.pk])

    def check_editable_by(self, user: User) -> None:
        super().check_editable_by(user)
        # Its name and place decide which experience a vendor's rate is judged by.
        types = EquipmentType.objects
        if self.pk and not types.filter(pk=self.pk, name=self.name, parent=self.parent_id).exists():
            branch, level = [], [self.pk]
            while level:
                branch += level
                level = list(types.filter(parent__in=level).values_list("pk", flat=True))
            revisions = self.revisions.model.objects.filter(equipment__in=branch)
            guard_approved(user, revisions, "Renaming or moving a type that has approved rates")

    def clean(self) -> None:
        # From the database: an instance in memory may not know of a move made since it was read.
        parents = dict(EquipmentType.objects.values_list("pk", "parent")) if self.parent_id else {}
        above = self.parent_id
        while above and above != self.pk:
            above = parents.pop(above, None)
        if above:
            raise ValidationError({"parent": f"{self.name} cannot be a kind of itself or of its own kinds."})
