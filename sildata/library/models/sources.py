from django.core.validators import URLValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from sildata.core.models import AppendOnly, Editable, Logged, User
from sildata.library.approvers import guard_approved


class Source(Editable):
    """A document or database that failure rates are taken from."""

    class Kind(models.TextChoices):
        GENERIC = "generic"
        VENDOR = "vendor"
        COMPANY = "company"
        ILLUSTRATIVE = "illustrative"

    # What runs and reports quote.
    CITED = ("code", "title", "kind", "publisher", "edition", "caveat")

    plant_path = None

    code = models.CharField(max_length=100, unique=True, help_text="A short name to cite it by.")
    title = models.CharField(max_length=500)
    kind = models.CharField(
        max_length=20, choices=Kind, help_text="Results that rest on an illustrative source say so."
    )
    publisher = models.CharField(max_length=200, blank=True)
    edition = models.CharField(max_length=200, blank=True)
    url = models.CharField(
        "web address", max_length=1000, blank=True, validators=[URLValidator(schemes=["http", "https"])]
    )
    caveat = models.TextField(
        blank=True, help_text="Shown beside this source's rates, on pages and in reports."
    )

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("source", args=[self.pk])

    @property
    def backs_approved_rates(self) -> bool:
        return self.revisions.filter(status="approved").exists()

    def check_editable_by(self, user: User) -> None:
        super().check_editable_by(user)
        cited = {name: getattr(self, name) for name in self.CITED}
        if self.pk and not Source.objects.filter(pk=self.pk, **cited).exists():
            act = "Approved rates cite this source, so changing more than its web address"
            guard_approved(user, self.revisions.all(), act)


class Attachment(AppendOnly, Logged):
    """A copy of a source's document. It lies in the database, so one backup holds it with its rates."""

    may_change = frozenset({"retired"})

    plant_path = None

    source = models.ForeignKey(Source, models.PROTECT, related_name="attachments")
    name = models.CharField("file name", max_length=200)
    size = models.PositiveIntegerField("bytes")
    sha256 = models.CharField("SHA-256", max_length=64)
    content = models.BinaryField()
    added_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    added_at = models.DateTimeField(default=timezone.now)
    retired = models.BooleanField(default=False, help_text="Attached by mistake, or replaced. It is kept.")

    class Meta:
        ordering = ["source_id", "retired", "-pk"]

    def __str__(self) -> str:
        return f"{self.name} of {self.source}"

    def get_absolute_url(self) -> str:
        return reverse("attachment", args=[self.pk])
