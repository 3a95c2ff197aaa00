"""The shape of Q(t): its curve, its peak and the time that it spends in each SIL band."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...bands import PFD_LIMITS
from ...model import Sif
from ...schedule import Array
from ...tree.ranking import Ranking, rank
from .contributions import Contribution, contributions
from .diagnostic import nearest_tree
from .timeline import Chunk, Timeline

_MOST_CURVE_POINTS = 800
_MOST_POINTS_PER_STRETCH = 40
_BISECTIONS = 24


@dataclass(frozen=True, slots=True)
class Curve:
    time_h: tuple[float, ...]
    pfd: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Detail:
    """`time_in_band` is indexed by SIL, from 0 to 4."""

    pfd_max: float
    time_in_band: tuple[float, ...]
    contributions: tuple[Contribution, ...]
    curve: Curve
    ranking: Ranking


def describe(sif: Sif) -> Detail:
    sif = nearest_tree(sif)
    timeline = Timeline(sif)
    stretches = len(timeline.edges_h) - 1
    count = min(max(_MOST_CURVE_POINTS // stretches, 2), _MOST_POINTS_PER_STRETCH)
    # On a log axis the curve bends most just after a test.
    fractions = np.linspace(0, 1, count)[:, None] ** 2
    times, values, below_h = [], [], np.zeros(len(PFD_LIMITS))
    for chunk in timeline.chunks(max(count, len(PFD_LIMITS))):
        q = np.minimum(timeline.top(chunk.q(fractions))[0], 1.0)
        times.append((chunk.start_h + fractions * chunk.width_h).T.ravel())
        values.append(q.T.ravel())
        below_h += _hours_below_limits(timeline, chunk, q[0], q[-1])
    time_h, pfd = np.concatenate(times), np.concatenate(values)
    at_least = np.concatenate(((1.0,), np.minimum(below_h / sif.mission_time_h, 1.0), (0.0,)))
    return Detail(
        pfd_max=float(pfd.max()),
        time_in_band=tuple(round(max(0.0, share), 12) for share in (at_least[:-1] - at_least[1:]).tolist()),
        contributions=contributions(sif, timeline),
        curve=_curve(time_h, pfd),
        ranking=rank(timeline),
    )


def _hours_below_limits(timeline: Timeline, chunk: Chunk, first: Array, last: Array) -> Array:
    """Q only rises within a stretch, so it crosses each limit once at most."""
    limits = np.array(PFD_LIMITS)[:, None]
    below = (last < limits).astype(float)
    crosses = (first < limits) & (last >= limits)
    which = crosses.any(axis=0)
    if which.any():
        part = Chunk(chunk.start_h[which], chunk.width_h[which], chunk.rate, chunk.hazard[..., which], None)
        fraction = np.full((len(limits), len(part.start_h)), 0.5)
        for step in range(2, _BISECTIONS + 2):
            fraction += np.where(timeline.top(part.q(fraction))[0] < limits, 0.5**step, -(0.5**step))
        below[:, which] += fraction * crosses[:, which]
    return below @ chunk.width_h


def _curve(time_h: Array, pfd: Array) -> Curve:
    if len(pfd) > _MOST_CURVE_POINTS:
        kept = _envelope(time_h, pfd)
        time_h, pfd = time_h[kept], pfd[kept]
    # A log axis has no zero: a perfect start is drawn a decade under the lowest other point.
    if (positive := pfd[pfd > 0]).size:
        pfd = np.where(pfd > 0, pfd, positive.min() / 10)
    return Curve(
        tuple(float(f"{value:.7g}") for value in time_h.tolist()),
        tuple(float(f"{value:.4g}") for value in pfd.tolist()),
    )


def _envelope(time_h: Array, pfd: Array) -> list[int]:
    """The two ends, and the lowest and highest point in each equal slice of the mission."""
    slices = np.linspace(0, time_h[-1], _MOST_CURVE_POINTS // 2 - 1, endpoint=False)
    bounds = sorted({*np.searchsorted(time_h, slices).tolist(), len(pfd)})
    kept = {0, len(pfd) - 1}
    for first, end in pairwise(bounds):
        kept |= {first + int(pfd[first:end].argmin()), first + int(pfd[first:end].argmax())}
    return sorted(kept)
