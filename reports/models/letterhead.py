from base64 import b64encode

from django.db import models
from django.urls import reverse

from sildata.core.models import AppendOnly, Editable, Role, User


class Logo(AppendOnly):
    """Kept after it is replaced: a draft is issued under the logo that it was checked with."""

    png = models.BinaryField()

    def __str__(self) -> str:
        return f"Logo {self.pk}"

    @property
    def data_url(self) -> str:
        return f"data:image/png;base64,{b64encode(self.png).decode()}"


class Letterhead(Editable):
    """How the company's reports look. There is only one."""

    plant_path = None

    only_one = models.BooleanField(default=True, unique=True, editable=False)
    company = models.CharField("company name", max_length=200, blank=True)
    logo = models.ForeignKey(Logo, models.PROTECT, null=True, blank=True, related_name="+")
    paper = models.CharField(
        "paper size", max_length=10, choices={"A4": "A4", "Letter": "Letter"}, default="A4"
    )

    class Meta:
        verbose_name = "report"

    def __str__(self) -> str:
        return "letterhead"

    def get_absolute_url(self) -> str:
        return reverse("letterhead")

    @classmethod
    def current(cls) -> "Letterhead":
        return cls.objects.first() or cls(version=0)

    def check_editable_by(self, user: User) -> None:
        user.require_everywhere(Role.ADMIN)
