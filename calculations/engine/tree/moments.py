"""The mission as weighted moments, over which any function of the events' probabilities is averaged."""

from collections.abc import Iterator

from ..methods.time_dependent.timeline import Timeline
from ..schedule import Array


def moments(timeline: Timeline, arrays: int = 0) -> Iterator[tuple[Array, Array]]:
    """Events × moments, and the moments' weights, which add up to 1 over the mission.

    `arrays` is how many more values the caller holds for each moment, which makes the batches shorter.
    """
    for chunk in timeline.chunks(len(timeline.points) * (1 + arrays // timeline.arrays)):
        q = chunk.q(timeline.points[:, None])[:, 0]
        weights = timeline.weights[:, None] * chunk.width_h / timeline.edges_h[-1]
        yield q.reshape(len(q), -1), weights.ravel()
