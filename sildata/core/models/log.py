from django.apps import apps
from django.core.exceptions import FieldDoesNotExist
from django.db import models
from django.urls import reverse
from django.utils import timezone

from sildata.core.display import MISSING
from sildata.core.fields import label_of, show_value
from sildata.core.models.base import AppendOnly
from sildata.core.models.users import User

# Of one text in a list of entries. Release 0.1.0 stored reasons of any length.
LONGEST_LISTED = 10_000


def shortened(text: str) -> str:
    if len(text) <= LONGEST_LISTED:
        return text
    return f"{text[:LONGEST_LISTED]}… (the first {LONGEST_LISTED:,} of {len(text):,} characters)"


class Via(models.TextChoices):
    PAGE = "page", "page"
    API = "api", "API"
    IMPORT = "import", "import"
    COMMAND = "command", "command"
    SYSTEM = "system", "system"


class ChangeSet(AppendOnly):
    """One transaction: who changed things, when, how and why."""

    at = models.DateTimeField("when", default=timezone.now, db_index=True)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    via = models.CharField(max_length=10, choices=Via)
    reason = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"{self.who} ({self.get_via_display()})" if self.user else self.who

    @property
    def short_reason(self) -> str:
        return shortened(self.reason)

    @property
    def who(self) -> str:
        if self.user:
            return self.user.username
        return "sildata" if self.via == Via.SYSTEM else "Command line"


class Change(AppendOnly):
    """What one change set did to one object."""

    plant_path = "plant_key"
    _more_lines: list[tuple[str, str, str]] | None = None

    change_set = models.ForeignKey(ChangeSet, models.PROTECT, related_name="changes")
    kind = models.CharField(max_length=50, help_text="The model, as app.model.")
    object_id = models.BigIntegerField()
    label = models.TextField("object")
    plant_key = models.BigIntegerField(null=True, db_index=True)
    created = models.BooleanField()
    values = models.JSONField(help_text="Field name: [before, after].")

    class Meta:
        indexes = [
            models.Index(fields=["kind", "object_id"]),
            models.Index(fields=["kind", "id"], name="changes_of_a_kind"),
        ]

    def __str__(self) -> str:
        return f"{self.kind_name} {self.label}"

    @classmethod
    def of(cls, instance: models.Model) -> "models.QuerySet[Change]":
        """An object's changes, the latest first."""
        changes = cls.objects.filter(kind=instance._meta.label_lower, object_id=instance.pk)
        return changes.select_related("change_set__user").order_by("-pk")

    def get_absolute_url(self) -> str:
        return reverse("change", args=[self.pk])

    @property
    def kind_name(self) -> str:
        return str(apps.get_model(self.kind)._meta.verbose_name)

    def short_lines(self) -> list[tuple[str, str, str]]:
        return [
            (label, shortened(str(before)), shortened(str(after))) for label, before, after in self.lines()
        ]

    @property
    def is_shortened(self) -> bool:
        texts = [self.change_set.reason, *(value for pair in self.values.values() for value in pair)]
        return any(len(str(text)) > LONGEST_LISTED for text in texts)

    def lines(self) -> list[tuple[str, str, str]]:
        """Each field's label with its value before and after, as users read them."""
        meta, lines = apps.get_model(self.kind)._meta, []
        for name, (before, after) in sorted(self.values.items()):
            try:
                field = meta.get_field(name)
            except FieldDoesNotExist:
                lines.append((name, before or MISSING, after or MISSING))
            else:
                lines.append((label_of(field), show_value(field, before), show_value(field, after)))
        if self._more_lines is None:
            self.prefetch_lines([self])
        return lines + (self._more_lines or [])

    @staticmethod
    def prefetch_lines(changes: "list[Change]") -> None:
        """Call it for a page of entries, or each may ask the database for what its model adds to it."""
        for kind in {change.kind for change in changes}:
            alike = [change for change in changes if change.kind == kind]
            found = apps.get_model(kind).log_lines(alike)
            for change in alike:
                change._more_lines = found.get(change.pk, [])

    @property
    def link(self) -> tuple[str, str] | None:
        return apps.get_model(self.kind).log_link(self)
