"""What the two jobs of a SIF, as designed and as operated, have in common."""

from collections.abc import Collection
from typing import Any, Self, TypeVar

from django.db import models
from django.utils import timezone

from sildata.core.database import batches
from sildata.core.jobs import MAX_ATTEMPTS, Job, JobQuerySet, wake_one

J = TypeVar("J", bound="SifJob")

TASK = "calculations.recalculate"
# SIFs that a worker takes at once: enough to spread the cost of queries, few enough to share among workers.
SIFS_PER_TURN = 25


class SifJobQuerySet(JobQuerySet[J]):
    def in_line(self) -> Self:
        """Call it on the rows that wait. The smallest change goes first: an edit passes a mass change."""
        return self.unclaimed().filter(attempts__lt=MAX_ATTEMPTS).order_by("crowd", "pk")

    def enqueue(self, sif_ids: Collection[int], **values: Any) -> None:
        """Call inside a write transaction. Dropping the lease voids any calculation that is under way."""
        values |= {"crowd": len(sif_ids), "queued_at": timezone.now()}
        for batch in batches(sorted(sif_ids)):
            rows = self.filter(pk__in=batch)
            if rows.update(attempts=0, lease_token=None, lease_until=None, **values) < len(batch):
                new = set(batch) - set(rows.values_list("pk", flat=True))
                self.bulk_create([self.model(pk=pk, **values) for pk in sorted(new)])
        if sif_ids:
            wake_one(TASK)


class SifJob(Job):
    crowd = models.PositiveIntegerField(default=1, help_text="How many SIFs went stale together.")

    class Meta:
        abstract = True
