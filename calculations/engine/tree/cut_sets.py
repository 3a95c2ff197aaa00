"""The minimal cut sets that weigh most in PFDavg. All are counted and summed, but only some are listed."""

import heapq
import math
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np

from ..diagram import ALWAYS, NEVER, Diagram
from ..methods.time_dependent.timeline import Timeline
from ..schedule import Array
from .moments import moments
from .names import EventName, event_name

MOST_LISTED = 20
_MOST_CANDIDATES = 500
# Candidates × their events × moments.
_MOST_WORK = 50_000_000


@dataclass(frozen=True, slots=True)
class CutSet:
    """`probability` is the mission mean of all its events holding at once; `share` is of the sum of all."""

    events: tuple[EventName, ...]
    probability: float
    share: float


@dataclass(frozen=True, slots=True)
class CutSets:
    count: int
    top: tuple[CutSet, ...]

    @property
    def complete(self) -> bool:
        return len(self.top) == self.count


def cut_sets(timeline: Timeline) -> CutSets:
    cuts, events = timeline.diagram.minimal_cuts, timeline.tree.events
    number = _sum_of_products(cuts, [1] * len(events))
    candidates = _candidates(timeline, cuts, number)
    # Shorter sets are filled up with an event that always holds.
    order = max(map(len, candidates))
    table = np.array([cut + (len(events),) * (order - len(cut)) for cut in candidates])
    means, total = np.zeros(len(candidates)), 0.0
    for q, weights in moments(timeline, 2 * len(candidates) + len(cuts.branches)):
        total += float(_sum_of_products(cuts, list(q)) @ weights)
        padded = np.vstack((q, np.ones_like(weights)))
        products = padded[table[:, 0]]
        for column in table.T[1:]:
            products *= padded[column]
        means += products @ weights
    # Like channels differ by rounding only, and keep the order of the document.
    ranked = sorted(
        zip(means.tolist(), candidates, strict=True), key=lambda pair: (-float(f"{pair[0]:.9e}"), pair[1])
    )
    return CutSets(
        number,
        tuple(
            CutSet(tuple(event_name(events[e]) for e in cut), min(mean, 1.0), mean / total if total else 0.0)
            for mean, cut in ranked[:MOST_LISTED]
        ),
    )


def _sum_of_products(cuts: Diagram, values: list[Any]) -> Any:
    sums: list[Any] = [0, 1]
    for event, high, low in cuts.branches:
        sums.append(values[event] * sums[high] + sums[low])
    return sums[cuts.roots[0]]


def _candidates(timeline: Timeline, cuts: Diagram, number: int) -> list[tuple[int, ...]]:
    """Every set, or else the best by their events' means and the best by their peaks.

    Peaks find the sets whose events come together, as do channels that are bypassed at the same time.
    """
    events = len(timeline.tree.events)
    order = max(_best(cuts, [1] * events)[cuts.roots[0]], 1)
    affordable = int(_MOST_WORK / (len(timeline.edges_h) * len(timeline.points) * order))
    most = min(max(affordable, MOST_LISTED), _MOST_CANDIDATES)
    if number <= most:
        return _likeliest(cuts, np.ones(events), number)
    means, peaks = np.zeros((2, events))
    for q, weights in moments(timeline):
        means += q @ weights
        peaks = np.maximum(peaks, q.max(axis=1))
    return list({*_likeliest(cuts, means, most), *_likeliest(cuts, peaks, most)})


def _best(cuts: Diagram, scores: list[int]) -> list[float]:
    """For each node, the highest total score of any set below it."""
    best = [-math.inf, 0]
    for event, high, low in cuts.branches:
        best.append(max(scores[event] + best[high], best[low]))
    return best


def _likeliest(cuts: Diagram, q: Array, most: int) -> list[tuple[int, ...]]:
    """Best first. Whole-number scores tie exactly, so that a tie is followed to its end, not widened."""
    scores = np.rint(1e6 * np.log(np.maximum(q, 1e-300))).astype(int).tolist()
    best, turn = _best(cuts, scores), count()
    found: list[tuple[int, ...]] = []
    queue: list[tuple[float, int, int, int, tuple[int, ...]]] = [(0, 0, cuts.roots[0], 0, ())]
    while queue and len(found) < most:
        _, _, node, score, cut = heapq.heappop(queue)
        if node == ALWAYS:
            found.append(cut)
            continue
        event, high, low = cuts.branches[node - 2]
        for below, total, events in ((low, score, cut), (high, score + scores[event], (*cut, event))):
            if below != NEVER:
                heapq.heappush(queue, (-total - best[below], -next(turn), below, total, events))
    return found
