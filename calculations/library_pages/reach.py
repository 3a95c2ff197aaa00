"""What a change to the library touches beyond the figures of SIFs, to be said before it is made."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest

from sildata.core.access import user_of
from sildata.core.models import User
from sildata.core.panels import panel
from sildata.library.models import EquipmentType, Record, Revision, Source
from sildata.library.tree import Tree
from sildata.plant.models import Member, Sif, Tag

MOST_NAMED = 30


@dataclass(frozen=True)
class TagsOutsideSifs:
    """Tags in service that no SIF uses. Follow-up still weighs their failures against their record."""

    count: int
    hidden: int  # of `count`, in plants that the user cannot see
    named: list[Tag]

    @property
    def unnamed(self) -> int:
        return self.count - len(self.named)


def tags_outside_sifs(user: User, revisions: Sequence[Revision]) -> TagsOutsideSifs:
    records = [revision.record_id for revision in revisions]
    in_sifs = Member.objects.filter(group__sif__retired=False, tag__record__in=records).values("tag")
    tags = Tag.objects.filter(record__in=records, retired=False).exclude(pk__in=in_sifs)
    seen, count = user.visible(tags), tags.count()
    return TagsOutsideSifs(count, count - seen.count(), list(seen.select_related("plant")[:MOST_NAMED]))


@panel("library-edit", "calculations/library/reach.html")
def reach_of_an_edit(request: HttpRequest, edited: Source | EquipmentType) -> dict[str, Any] | None:
    records: QuerySet[Record]
    if isinstance(edited, Source):
        records = Record.objects.filter(approved__source=edited)
    else:
        records = Record.objects.filter(approved__equipment__in=Tree().branch(edited.pk))
    if not (count := records.count()):
        return None
    user, tags = user_of(request), Tag.objects.filter(record__in=records, retired=False)
    sifs = Sif.objects.filter(pk__in=Member.objects.filter(tag__in=tags).values("group__sif"), retired=False)
    named = list(records[:MOST_NAMED])
    return {
        "is_source": isinstance(edited, Source),
        "count": count,
        "records": named,
        "unnamed": count - len(named),
        "tags": tags.count(),
        "sif_count": sifs.count(),
        "sifs": user.visible(sifs)[:MOST_NAMED],
    }
