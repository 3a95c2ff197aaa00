"""The equipment types as a tree, read in one query."""

from collections import defaultdict
from collections.abc import Iterator

from sildata.library.models import EquipmentType


class Tree:
    def __init__(self) -> None:
        self.types = EquipmentType.objects.in_bulk()
        self.children: dict[int | None, list[EquipmentType]] = defaultdict(list)
        for kind in sorted(self.types.values(), key=lambda kind: kind.name.casefold()):
            self.children[kind.parent_id].append(kind)

    def lineage(self, pk: int | None) -> Iterator[EquipmentType]:
        """A type, then the wider types above it."""
        while pk is not None:
            yield self.types[pk]
            pk = self.types[pk].parent_id

    def below(self, pk: int | None = None) -> Iterator[tuple[EquipmentType, int]]:
        """The narrower types in the order of an outline, each with its depth."""
        waiting = [(kind, 0) for kind in reversed(self.children[pk])]
        while waiting:
            kind, depth = waiting.pop()
            yield kind, depth
            waiting += [(child, depth + 1) for child in reversed(self.children[kind.pk])]

    def branch(self, pk: int) -> list[int]:
        return [pk, *(kind.pk for kind, _ in self.below(pk))]
