"""An import on its way, and the mappings that a user keeps. Both are seen by their owner alone."""

from pathlib import Path
from uuid import uuid4

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from sildata.core.jobs import Job, JobQuerySet
from sildata.core.models import User


class UploadQuerySet(JobQuerySet["Upload"]):
    def waiting(self) -> "UploadQuerySet":
        return self.filter(status__in=Upload.BUSY)


class Upload(Job):
    class Status(models.TextChoices):
        CHECKING = "checking", "Being checked"
        REFUSED = "refused", "Needs attention"
        READY = "ready", "Ready to import"
        IMPORTING = "importing", "Being imported"
        IMPORTED = "imported", "Imported"
        FAILED = "failed", "Broke off"

    BUSY = (Status.CHECKING, Status.IMPORTING)

    owner = models.ForeignKey(User, models.CASCADE, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    asked_at = models.DateTimeField(default=timezone.now, help_text="For the latest check or import.")
    folder_name = models.UUIDField(default=uuid4)
    files = models.JSONField(help_text="Their names.")
    # Unpacked. A small import is done at once, without a worker.
    size_bytes = models.BigIntegerField(default=0)
    choices = models.JSONField(default=dict)
    approve = models.BooleanField(default=False)
    reason = models.TextField(blank=True)
    status = models.CharField(max_length=20, choices=Status, default=Status.CHECKING)
    outcome = models.JSONField(default=dict)
    overtaken = models.BooleanField(
        default=False, help_text="The data changed after the preview, so the outcome is a new preview."
    )

    objects = UploadQuerySet.as_manager()

    def __str__(self) -> str:
        return ", ".join(self.files)

    def get_absolute_url(self) -> str:
        return reverse("upload", args=[self.pk])

    @property
    def folder(self) -> Path:
        return Path(settings.MEDIA_ROOT) / "uploads" / self.folder_name.hex

    @property
    def busy(self) -> bool:
        return self.status in self.BUSY


class SavedMapping(models.Model):
    # None if it was saved on the command line.
    owner = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")
    name = models.CharField(max_length=200)
    headers = models.JSONField(help_text="It is used for sheets with just these headers.")
    answers = models.JSONField()

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name
