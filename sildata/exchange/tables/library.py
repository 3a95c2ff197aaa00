"""The part of the library that goes with a plant."""

from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce

from sildata.library.models import Record, Revision, Source
from sildata.library.tree import Tree
from sildata.plant.models import Plant, Tag


def records_of(plant: Plant) -> QuerySet[Record]:
    """Those of its tags, and those that they are compared with in its warnings."""
    used = Q(pk__in=Tag.objects.filter(plant=plant).values("record"))
    own, tree = Record.objects.filter(used), Tree()
    by_vendors = own.filter(approved__source__kind=Source.Kind.VENDOR, approved__equipment__isnull=False)
    vendor_types = set(by_vendors.values_list("approved__equipment", flat=True))
    related = {pk for own_type in vendor_types for pk in tree.branch(own_type)}
    related |= {wider.pk for own_type in vendor_types for wider in tree.lineage(own_type)}
    vendor = Q(approved__source__kind=Source.Kind.VENDOR)
    experience = Q(approved__equipment__in=types_of(own)) & ~vendor
    return Record.objects.filter(used | experience | (vendor & Q(approved__equipment__in=related)))


def shown_revisions(records: QuerySet[Record]) -> QuerySet[Revision]:
    shown = records.order_by().annotate(revision_shown=Coalesce("approved", "latest"))
    return Revision.objects.filter(pk__in=shown.values("revision_shown")).order_by("record__code")


def types_of(records: QuerySet[Record]) -> set[int]:
    """With the wider types above them."""
    tree, own = Tree(), set(shown_revisions(records).values_list("equipment", flat=True))
    return {wider.pk for pk in own for wider in tree.lineage(pk)}
