"""The mission cut into stretches on which Q(t) is smooth, handed out in chunks of bounded size."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...errors import MethodNotApplicable
from ...limits import MAX_EVALUATION_SIZE, MAX_TEST_EVENTS
from ...model import Element, Node, Sif
from ...schedule import Array, stretch_edges
from ...tree.structure import dangerous_tree
from ...wording import listed
from .hazards import Hazards

# Numbers held at once for one chunk: 8 MB, which also keeps the work near the processor's cache.
CHUNK_SIZE = 1_000_000
_MOST_GAUSS_POINTS = 24


@lru_cache
def gauss_rule(count: int) -> tuple[Array, Array]:
    """Gauss–Legendre points and weights on [0, 1]."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


@dataclass(frozen=True, slots=True)
class Chunk:
    """Consecutive stretches. Hazards at their starts are events × samples × stretches."""

    start_h: Array
    width_h: Array
    rate: Array
    hazard: Array
    hazard_without_bypass: Array | None

    def q(self, fractions: Array, hazard: Array | None = None) -> Array:
        """Events × samples × points × stretches, at `fractions` of each stretch: a row for each point."""
        q = self.rate[:, :, None, None] * (fractions * -self.width_h)
        q -= (self.hazard if hazard is None else hazard)[:, :, None, :]
        np.expm1(q, out=q)
        return np.negative(q, out=q)


class Timeline:
    def __init__(self, sif: Sif, lambda_du: Mapping[str, Array] | None = None) -> None:
        if diagnostic := listed(group.name for group in sif.groups if group.vote.diagnostic):
            raise MethodNotApplicable(
                f"A fault tree cannot express the switch-over of a 1oo2D group, as in {diagnostic}."
            )
        self.tree = dangerous_tree(sif)
        self.diagram = self.tree.diagram
        self.hazards = Hazards(self.tree, lambda_du)
        # With small rates Q is a polynomial of the order of its cut sets, which n points integrate exactly
        # up to 2n − 1. The further points are for the curvature of the exponentials.
        self.points, self.weights = gauss_rule(min((_order(sif.root) + 1) // 2 + 3, _MOST_GAUSS_POINTS))
        schedules = set(self.hazards.schedules.values())
        self.arrays = len(self.diagram.branches) + len(self.tree.events) + len(schedules)
        edges_h = stretch_edges(schedules, sif.mission_time_h)
        self.edges_h = self.graded(edges_h)
        if len(self.edges_h) > len(edges_h):
            # The longer pieces of a graded stretch still hold a visible exponential.
            self.points, self.weights = gauss_rule(min(len(self.points) + 1, _MOST_GAUSS_POINTS))
        self.check_size(len(self.edges_h))
        # A common cause over unlike schedules costs a term for each pair of element and schedule.
        self.unlike = sum(len(group.elements) for group in sif.groups if group.redundant) * len(schedules)
        self.check_size(len(self.edges_h) * self.unlike / (self.arrays * len(self.points)))

    def graded(self, edges_h: Array) -> Array:
        """Cut long stretches at 1, 2, 4… times 1/Σλ, so that no piece hides a steep exponential."""
        total_rate = float(self.hazards.rate.sum(axis=0).max())
        starts_h, widths_h = edges_h[:-1], edges_h[1:] - edges_h[:-1]
        if total_rate * widths_h.max() <= 1.5:
            return edges_h
        pieces, offset_h = [edges_h], 1 / total_rate
        while (long := widths_h > 1.5 * offset_h).any():
            pieces.append(starts_h[long] + offset_h)
            self.check_size(sum(map(len, pieces)))
            offset_h *= 2
        return np.sort(np.concatenate(pieces))

    def check_size(self, stretches: float) -> None:
        if (
            stretches * len(self.points) * self.arrays > MAX_EVALUATION_SIZE
            or stretches > 4 * MAX_TEST_EVENTS
        ):
            raise MethodNotApplicable(
                "This many tests on a SIF of this size are beyond the limit of the time-dependent method. "
                "Check the test intervals and the mission time, or use a formula method."
            )

    def chunks(self, points: int) -> Iterator[Chunk]:
        """`points` is how many moments the caller evaluates at once in each stretch."""
        hazards = self.hazards
        step = max(CHUNK_SIZE // (self.arrays * hazards.rate.shape[1] * points), 1)
        for first in range(0, len(self.edges_h) - 1, step):
            edges_h = self.edges_h[first : first + step + 1]
            start_h, width_h = edges_h[:-1], edges_h[1:] - edges_h[:-1]
            middle_h = start_h + width_h / 2
            hazard = hazards.at_start(start_h, middle_h)
            if hazards.has_bypass:
                yield Chunk(start_h, width_h, hazards.rate, hazards.with_bypasses(hazard, middle_h), hazard)
            else:
                yield Chunk(start_h, width_h, hazards.rate, hazard, None)

    def top(self, q: Array) -> Array:
        """The probability that the SIF has failed."""
        return self.diagram.probabilities(q)[self.diagram.roots[0]]


def _order(node: Node) -> int:
    """The most elements in any minimal cut set."""
    if isinstance(node, Element):
        return 1
    return sum(sorted(map(_order, node.members))[-node.failures_to_defeat :])
