"""What needs attention in a plant, or in all that a user sees. For the dashboard and the digest."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from django.db.models import Count, Exists, OuterRef, QuerySet

from calculations.documents import Json
from calculations.operated.models import LOST, Operated
from sildata.operations.due import Due
from sildata.operations.experience import Experience
from sildata.operations.history import Bypassed, History, read_histories
from sildata.operations.models import Bypass, Failure
from sildata.operations.scope import Scope
from sildata.operations.tallied import DueTests
from sildata.operations.times import as_text
from sildata.plant.models import Member, Plant, Tag

MOST_ROWS = 10
# A logic solver can serve thousands.
MOST_SIFS_PER_BYPASS = 5


class OpenBypass(NamedTuple):
    tag: History
    bypass: Bypassed
    # Each SIF with what its result says of this bypass: nothing, if that is stale.
    effects: list[tuple[Operated, Json | None]]
    more: int

    @property
    def since(self) -> str:
        return as_text(self.bypass.start, self.tag.zone)


@dataclass
class Overview:
    scope: Scope

    @cached_property
    def dues(self) -> DueTests:
        return self.scope.due_tests()

    @property
    def tests(self) -> Counter[str]:
        return self.dues.counts

    @cached_property
    def pressing_tests(self) -> list[Due]:
        return [due for due in self.dues[:MOST_ROWS] if due.state != "later"]

    @property
    def deferrals_waiting(self) -> int:
        return self.dues.counts["asked"]

    @cached_property
    def unclassified(self) -> Counter[str]:
        """By plant."""
        waiting = self.scope.narrow(Failure.objects.filter(failure_class="", void=False))
        return Counter(dict(waiting.values_list("plant__code").annotate(count=Count("pk"))))

    @property
    def to_classify(self) -> int:
        return self.unclassified.total()

    @cached_property
    def worse_groups(self) -> list[Experience]:
        worse = (group for group in self.scope.group_totals() if group.worse)
        return sorted(worse, key=lambda group: -(group.ratio or 0))

    @property
    def sifs(self) -> QuerySet[Operated]:
        return self.scope.narrow(Operated.objects.listed()).order_by("urgency", "sif__name", "pk")

    @cached_property
    def standings(self) -> dict[str, Counter[str]]:
        """By plant."""
        counts: dict[str, Counter[str]] = defaultdict(Counter)
        rows = self.sifs.order_by().values_list("sif__plant__code", "standing").annotate(count=Count("pk"))  # type: ignore[misc]
        for plant, standing, count in rows:
            counts[plant].update({standing: count, "lost": count * (standing in LOST)})
        return counts

    @cached_property
    def standing(self) -> Counter[str]:
        return sum(self.standings.values(), Counter())

    @cached_property
    def lost(self) -> list[Operated]:
        return list(self.sifs.filter(standing__in=LOST)[:MOST_ROWS])  # type: ignore[misc]

    @cached_property
    def too_many_demands(self) -> list[Operated]:
        return list(self._demanded_too_often[:MOST_ROWS])

    @property
    def _demanded_too_often(self) -> QuerySet[Operated]:
        return self.sifs.filter(demands_too_often=True).exclude(standing="stale")  # type: ignore[misc]

    @cached_property
    def not_listed(self) -> dict[str, int]:
        """How many of each kind come after the first `MOST_ROWS`."""
        totals = {
            "lost": self.standing["lost"],
            "too_many_demands": self._demanded_too_often.count() if self.too_many_demands else 0,
            "open_bypasses": len(self.open_bypasses),
            "worse_groups": len(self.worse_groups),
        }
        return {name: max(total - MOST_ROWS, 0) for name, total in totals.items()}

    @cached_property
    def open_bypasses(self) -> list[OpenBypass]:
        """The oldest first."""
        bypassed = self.scope.narrow(Bypass.objects.filter(end=None, void=False)).values("tag")
        if not bypassed.exists():
            return []
        tags = read_histories(Tag.objects.filter(pk__in=bypassed), self.scope.as_of).values()
        found = [(tag, bypass) for tag in tags for bypass in tag.bypasses if bypass.end is None]
        members = Member.objects.filter(tag__in=bypassed)
        tags_of, sifs_of = defaultdict(set), defaultdict(list)
        for sif_id, tag_id in members.values_list("group__sif", "tag"):
            tags_of[sif_id].add(tag_id)
        for sif in self.sifs.filter(pk__in=members.values("group__sif")):
            for tag_id in tags_of[sif.pk]:
                sifs_of[tag_id].append(sif)
        return [
            OpenBypass(
                tag,
                bypass,
                [(sif, _effect(sif, bypass)) for sif in sifs_of[tag.pk][:MOST_SIFS_PER_BYPASS]],
                max(len(sifs_of[tag.pk]) - MOST_SIFS_PER_BYPASS, 0),
            )
            for tag, bypass in sorted(found, key=lambda pair: pair[1].start)
        ]

    def by_plant(self) -> list[Json]:
        plants = Plant.objects.filter(Exists(self.scope.tags.filter(plant=OuterRef("pk"))))
        bypasses = Counter(each.tag.plant for each in self.open_bypasses)
        return [
            {
                "plant": plant,
                "overdue": self.dues.by_plant.get(pk, Counter())["overdue"],
                "bypasses": bypasses[plant],
                "unclassified": self.unclassified[plant],
                "standing": self.standings[plant],
            }
            for plant, pk in sorted(plants.values_list("code", "pk"))
        ]


def _effect(sif: Operated, bypass: Bypassed) -> Json | None:
    return next((out for out in sif.current.get("out", ()) if out["bypass_id"] == bypass.pk), None)
