"""Which tags and common causes the SIF's PFDavg, or PFH, comes from."""

from dataclasses import dataclass

import numpy as np

from ...model import Element, Sif
from ...schedule import Array
from .timeline import Chunk, Timeline, gauss_rule


@dataclass(frozen=True, slots=True)
class Contribution:
    kind: str
    name: str
    share: float


def contributions(sif: Sif, timeline: Timeline) -> tuple[Contribution, ...]:
    """Largest first. Empty for a SIF that cannot fail."""
    part = _of_pfd if sif.low_demand else _of_pfh
    amounts = np.zeros(len(timeline.tree.events))
    for chunk in timeline.chunks(len(timeline.points)):
        amounts += part(timeline, chunk) @ chunk.width_h
    if not sif.low_demand:
        for number, (node, _, _) in enumerate(timeline.tree.events):
            if not isinstance(node, Element):
                amounts[number] += node.switch_over_rate * sif.mission_time_h
    total = amounts.sum()
    if total == 0:
        return ()
    found = (
        Contribution("tag", node.tag, share)
        if isinstance(node, Element)
        else Contribution("common_cause", node.name, share)
        for (node, _, _), share in zip(timeline.tree.events, (amounts / total).tolist(), strict=True)
    )
    # Like channels differ by rounding only, and keep the order of the document.
    return tuple(sorted(found, key=lambda contribution: -round(contribution.share, 12)))


def _birnbaum(timeline: Timeline, q: Array) -> Array:
    return timeline.diagram.birnbaum(q, timeline.diagram.probabilities(q))


def _of_pfd(timeline: Timeline, chunk: Chunk) -> Array:
    """q_i·∫B_i(u·q)du over u from 0 to 1. These add up to Q, and split a cut set equally among its events."""
    q = chunk.q(timeline.points[:, None])[:, 0]
    scales, weights = gauss_rule(len(timeline.points) + 1)
    importance = sum(
        weight * _birnbaum(timeline, scale * q) for scale, weight in zip(scales, weights, strict=True)
    )
    return timeline.weights @ (q * importance)


def _of_pfh(timeline: Timeline, chunk: Chunk) -> Array:
    """B_i·dq_i/dt: how often the event is the one that completes a cut set. These add up to dQ/dt."""

    def frequencies(hazard: Array) -> Array:
        q = chunk.q(timeline.points[:, None], hazard)[:, 0]
        return chunk.rate * (timeline.weights @ (_birnbaum(timeline, q) * (1 - q)))

    actual = frequencies(chunk.hazard)
    if chunk.hazard_without_bypass is None:
        return actual
    plain = frequencies(chunk.hazard_without_bypass)
    return np.where(actual.sum(axis=0) >= plain.sum(axis=0), actual, plain)
