from collections.abc import Iterable
from datetime import timedelta

from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce
from django.utils import timezone

from sildata.library.models import Record, Revision, Source

# Time enough to get a new certificate from the maker.
NOTICE = timedelta(days=90)


def records() -> QuerySet[Record]:
    """With both revisions that a list shows, and the shown λDU in one unit to sort by."""
    related = [f"{which}__{link}" for which in ("approved", "latest") for link in ("source", "equipment")]
    return Record.objects.select_related(*related).annotate(
        lambda_du_per_h=Coalesce("approved__du_per_h", "latest__du_per_h")
    )


def revisions() -> QuerySet[Revision]:
    return Revision.objects.select_related("record", "source", "equipment", "created_by", "approved_by")


def shown(**lookups: object) -> Q:
    """A condition on the revision that stands for a record."""
    approved, latest = ({f"{to}__{key}": v for key, v in lookups.items()} for to in ("approved", "latest"))
    return Q(**approved) | Q(approved=None, **latest)


def of_types(equipment_ids: Iterable[int]) -> QuerySet:
    return records().filter(shown(equipment__in=list(equipment_ids)))


def due() -> Q:
    """Records in force whose review date or certificate has passed, or soon will."""
    soon = timezone.localdate() + NOTICE
    return Q(approved__review_due__lte=soon) | Q(approved__certificate_expiry__lte=soon)


def variants(revision: Revision) -> QuerySet[Record]:
    """The other records of the same device."""
    if not (revision.maker and revision.model):
        return records().none()
    same = shown(maker__iexact=revision.maker, model__iexact=revision.model)
    return records().filter(same).exclude(pk=revision.record_id)


def citing(source: Source) -> QuerySet[Record]:
    """By the revision that stands for them, or by their draft."""
    return records().filter(Q(approved__source=source) | Q(latest__source=source))
