"""PFDavg and PFH: the mean of Q(t), and its rises."""

import numpy as np

from ...model import Sif
from ...schedule import Array
from ..base import Figures, Measures
from .diagnostic import diagnostic_groups, with_diagnostic_groups
from .timeline import Chunk, Timeline


def evaluate(sif: Sif) -> Figures:
    if diagnostic_groups(sif):
        return with_diagnostic_groups(sif, evaluate)
    timeline = Timeline(sif)
    fractions = np.concatenate((timeline.points, (0.0, 1.0)))[:, None]
    pfd, pfh = np.zeros((2, len(timeline.diagram.roots)))
    detected = defeated_h = 0.0
    for chunk in timeline.chunks(len(fractions)):
        curves, last_detected = _curves(timeline, chunk, chunk.q(fractions))
        pfd += timeline.weights @ curves[:, :-2] @ chunk.width_h
        rises = curves[:, -1] - curves[:, -2]
        if chunk.hazard_without_bypass is not None:
            # What is bypassed cannot fail any further, and that must not pass for an improvement.
            plain, plain_detected = _curves(timeline, chunk, chunk.q(fractions, chunk.hazard_without_bypass))
            rises = np.maximum(rises, plain[:, -1] - plain[:, -2])
            last_detected = np.maximum(last_detected, plain_detected)
            defeated_h += chunk.width_h[(curves[0, -2] > 1 - 1e-12) & (plain[0, -2] < 1 - 1e-9)].sum()
        pfh += rises.sum(axis=1)
        detected += float(last_detected @ chunk.width_h)
    total, *subsystems = (
        Measures(min(area / sif.mission_time_h, 1.0), max(0.0, rise) / sif.mission_time_h)
        for area, rise in zip(pfd.tolist(), pfh.tolist(), strict=True)
    )
    return Figures(
        total=total,
        subsystems=tuple(subsystems),
        pfh_without_safe_state=float(max(0.0, pfh[0]) + detected) / sif.mission_time_h,
        defeated_h=float(defeated_h),
    )


def _curves(timeline: Timeline, chunk: Chunk, q: Array) -> tuple[Array, Array]:
    """Q for each root, and for each stretch the mean rate of detected failures that defeat the SIF."""
    q = q[:, 0]
    values = timeline.diagram.probabilities(q)
    curves = np.array([values[root] for root in timeline.diagram.roots])
    rate_dd = timeline.hazards.rate_dd[:, 0]
    if not rate_dd.any():
        return curves, np.zeros_like(chunk.width_h)
    critical = timeline.diagram.birnbaum(q, values) * (1 - q)
    return curves, rate_dd @ (timeline.weights @ critical[:, :-2])
