"""What generic and company experience says of a type's λDU, to judge a vendor's claim by."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from statistics import geometric_mean

from sildata.core.units import per_hour
from sildata.library.derivation.figures import rate_text
from sildata.library.models import Revision, Source
from sildata.library.tree import Tree

# Sources differ by a factor of 3 as a matter of course, and field data count more failures as dangerous.
FAR_BELOW = 5
CERTIFIED = "safety certified"


@dataclass(frozen=True)
class Yardstick:
    """A published range, or one typical rate. Per hour."""

    name: str
    low: float
    high: float | None = None

    @property
    def floor(self) -> float:
        """A vendor's λDU under this is flagged."""
        return self.low if self.high else self.low / FAR_BELOW

    def __str__(self) -> str:
        high = f" to {rate_text(self.high, 'FIT', 3)}" if self.high else ""
        return f"{rate_text(self.low, 'FIT', 3)}{high} ({self.name})"


class Experience:
    def __init__(self) -> None:
        self.tree = Tree()
        self.peers: dict[tuple[str, int | None], dict[str, float]] = defaultdict(dict)
        in_force = Revision.objects.filter(status=Revision.Status.APPROVED, du_per_h__gt=0)
        for kind, equipment, code, rate in in_force.exclude(source__kind=Source.Kind.VENDOR).values_list(
            "source__kind", "equipment", "record__code", "du_per_h"
        ):
            self.peers[kind, equipment][code] = rate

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
