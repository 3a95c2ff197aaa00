"""What experience, and other vendors, say of a type's λDU, to judge a vendor's claim by."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files
from statistics import geometric_mean, median
from typing import Any, NamedTuple

from django.dispatch import Signal

from sildata.core.names import fold
from sildata.core.units import per_hour
from sildata.library.derivation.figures import rate_text
from sildata.library.models import Revision, Source
from sildata.library.tree import Tree

# Sources differ by a factor of 3 as a matter of course, and field data count more failures as dangerous.
FAR_BELOW = 5
# Vendors' designs of one type differ more than that.
FAR_BELOW_VENDORS = 10
CERTIFIED = "safety certified"
# Each receiver returns a Prior by record id, for the company records that it has made.
priors_wanted = Signal()


class Prior(NamedTuple):
    """The record that a company record began on, and its λDU per hour before any experience."""

    code: str
    rate: float


@dataclass(frozen=True)
class Yardstick:
    """A published range, or one typical rate. Per hour."""

    name: str
    low: float
    high: float | None = None
    factor: float = FAR_BELOW

    @property
    def floor(self) -> float:
        """A vendor's λDU under this is flagged."""
        return self.low if self.high else self.low / self.factor

    def __str__(self) -> str:
        high = f" to {rate_text(self.high, 'FIT', 3)}" if self.high else ""
        return f"{rate_text(self.low, 'FIT', 3)}{high} ({self.name})"


class Experience:
    def __init__(self) -> None:
        self.tree = Tree()
        self.peers: dict[tuple[str, int | None], dict[str, float]] = defaultdict(dict)
        in_force = Revision.objects.filter(status=Revision.Status.APPROVED, du_per_h__gt=0)
        self._vendors: dict[str, str] = {}
        for kind, equipment, code, rate, maker, source in in_force.values_list(
            "source__kind", "equipment", "record__code", "du_per_h", "maker", "source"
        ):
            self.peers[kind, equipment][code] = rate
            self._vendors[code] = _vendor(maker, source)

    @cached_property
    def priors(self) -> dict[int, Prior]:
        answers: list[tuple[Any, Any]] = priors_wanted.send(None)
        return {pk: prior for _, found in answers for pk, prior in found.items()}

    def yardsticks(self, equipment: int | None, certified: bool, apart_from: str) -> list[Yardstick]:
        published = self.published(equipment)
        # A certified device has a range of its own, where one is published.
        fitting = [mark for mark in published if (CERTIFIED in mark.name) == certified] or published
        return [*self.in_library(equipment, apart_from), *fitting]

    def in_library(self, equipment: int | None, apart_from: str = "") -> Iterator[Yardstick]:
        """The company's and the generic records of the type, or else of the nearest type above it."""
        for kind in (Source.Kind.COMPANY, Source.Kind.GENERIC):
            for wider in self.tree.lineage(equipment):
                peers = {code: r for code, r in self.peers[kind, wider.pk].items() if code != apart_from}
                if peers:
                    name = f"{kind} record {min(peers)}"
                    if len(peers) > 1:
                        name = f"geometric mean of {len(peers)} {kind} records for {wider}"
                    yield Yardstick(name, geometric_mean(sorted(peers.values())))
                    break

    def of_vendors(self, revision: Revision, *, own: bool) -> Yardstick | None:
        """The other vendors' records, or with `own` this vendor's other ones.

        Those of the type and the types below it, or else of the nearest type above it.
        """
        vendor, code = _vendor(revision.maker, revision.source_id), revision.record.code
        for wider in self.tree.lineage(revision.equipment_id):
            types = self.tree.branch(wider.pk) if wider.pk == revision.equipment_id else [wider.pk]
            peers = {
                other: rate
                for pk in types
                for other, rate in self.peers[Source.Kind.VENDOR, pk].items()
                if other != code and (self._vendors[other] == vendor) == own
            }
            if peers:
                name = f"vendor record {min(peers)}"
                if len(peers) > 1:
                    name = f"median of {len(peers)} other vendor records for {wider}"
                # Not a mean, which one wrong record would drag down.
                return Yardstick(name, median(peers.values()), factor=FAR_BELOW_VENDORS)
        return None

    def published(self, equipment: int | None) -> list[Yardstick]:
        """The figures that ship with sildata, found by the last words of the type's name."""
        for wider in self.tree.lineage(equipment):
            words = re.findall(r"\w+", re.split(r"[,(]", wider.name.casefold())[0])
            for start in range(len(words)):
                name = " ".join(words[start:])
                for singular in (name, name.removesuffix("s"), name.removesuffix("es")):
                    if singular in _published():
                        return _published()[singular]
        return []


def _vendor(maker: str, source_id: int) -> str:
    return fold(maker) or f"source {source_id}"


@cache
def _published() -> dict[str, list[Yardstick]]:
    found: dict[str, list[Yardstick]] = defaultdict(list)
    for row in _table("plausible-du-ranges.csv"):
        low, high = (per_hour(float(row[key]), "FIT") for key in ("low_fit", "high_fit"))
        name = f"{row['source']}, {row['variant']} {row['equipment']}"
        found[row["equipment"]].append(Yardstick(name, low, high))
    for row in _table("generic-du-rates.csv"):
        found[row["equipment"]].append(Yardstick(row["basis"], per_hour(float(row["fit"]), "FIT")))
    return dict(found)


def _table(name: str) -> Iterator[dict[str, str]]:
    return csv.DictReader((files("sildata.library") / "data" / name).read_text("utf-8").splitlines())
