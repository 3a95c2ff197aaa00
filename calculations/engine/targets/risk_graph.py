"""The risk graph: consequence C, exposure F and avoidance P lead to a row, and demand rate W to a column.

The paths to the rows are as commonly known, and were not checked against the text of the standard.
"""

import re
from dataclasses import dataclass
from itertools import pairwise, product

from .requirement import LEVELS, exact, read_level

Outcomes = tuple[tuple[str, ...], ...]

DEMANDS = ("W3", "W2", "W1")
OUTCOMES: Outcomes = tuple(tuple(row) for row in ("a--", "1a-", "21a", "321", "432", "b43"))
# Each step to a worse class leads one row down. CA goes straight to the first.
ROW_OF: dict[tuple[str, ...], int] = {("CA",): 0} | {
    (c, f, p): row + (f == "FB") + (p == "PB")
    for (row, c), f, p in product(enumerate(("CB", "CC", "CD"), 1), ("FA", "FB"), ("PA", "PB"))
}


def graph_level(path: tuple[str, ...], demand: str, outcomes: Outcomes = OUTCOMES) -> str:
    return outcomes[ROW_OF[path]][DEMANDS.index(demand)]


@dataclass(frozen=True, slots=True)
class Calibration:
    """The edges of the classes. Those of W are years between demands."""

    cb_from: float
    cc_above: float
    cd_above: float
    fb_from: float
    pa_above: float
    w1_beyond_y: float
    w2_beyond_y: float
    w3_beyond_y: float

    def consequence(self, size: float) -> str:
        return "C" + "ABCD"[(size >= self.cb_from) + (size > self.cc_above) + (size > self.cd_above)]

    def exposure(self, occupancy: float) -> str:
        return "FB" if occupancy >= self.fb_from else "FA"

    def avoidance(self, chance: float) -> str:
        return "PA" if chance > self.pa_above else "PB"

    def demand(self, rate_per_y: float) -> str:
        """Raises ValueError for a rate beyond the graph."""
        for name, years in (("W1", self.w1_beyond_y), ("W2", self.w2_beyond_y), ("W3", self.w3_beyond_y)):
            if exact(rate_per_y * years) < 1:
                return name
        raise ValueError(
            f"{rate_per_y:g} demands a year are beyond this graph, which ends at one in "
            f"{self.w3_beyond_y:g} years. Use a LOPA."
        )


# Consequence in probable fatalities per event.
UKOOA = Calibration(0.01, 0.1, 1.0, 0.1, 0.9, 30, 3, 0.3)


def read_outcomes(text: str) -> Outcomes:
    """Six lines of three cells, for W3, W2 and W1. Raises ValueError."""
    lines = [re.sub(r"(?i)sil\s*", "", line).replace(";", " ").split() for line in text.splitlines()]
    rows = tuple(tuple(map(read_level, line)) for line in lines if line)
    if [len(row) for row in rows] != [len(DEMANDS)] * len(OUTCOMES):
        raise ValueError("Give six lines, each with three outcomes: for W3, W2 and W1.")
    rising = [*(row[::-1] for row in rows), *zip(*rows, strict=True)]
    if any(list(LEVELS).index(a) > list(LEVELS).index(b) for line in rising for a, b in pairwise(line)):
        raise ValueError(
            "A higher risk gets a milder outcome. Put the mildest row first, and W3 on the left."
        )
    return rows
