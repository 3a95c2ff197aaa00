"""The part of the library that goes with a plant."""

from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce

from sildata.library.models import Record, Revision, Source
from sildata.library.tree import Tree
from sildata.plant.models import Plant, Tag


def records_of(plant: Plant) -> QuerySet[Record]:
    """Those of its tags, and the experience that they are judged against in its warnings."""
    used = Q(pk__in=Tag.objects.filter(plant=plant).values("record"))
    peers = Q(approved__equipment__in=types_of(Record.objects.filter(used)))
    return Record.objects.filter(used | (peers & ~Q(approved__source__kind=Source.Kind.VENDOR)))


def shown_revisions(records: QuerySet[Record]) -> QuerySet[Revision]:
    shown = records.order_by().annotate(revision_shown=Coalesce("approved", "latest"))
    return Revision.objects.filter(pk__in=shown.values("revision_shown")).order_by("record__code")


def types_of(records: QuerySet[Record]) -> set[int]:
    """With the wider types above them."""
    tree, own = Tree(), set(shown_revisions(records).values_list("equipment", flat=True))
    return {wider.pk for pk in own for wider in tree.lineage(pk)}
