"""Which failures matter most, for a result with detail."""

from dataclasses import dataclass

from ..errors import DocumentError
from ..methods.time_dependent.timeline import Timeline
from .cut_sets import CutSets, cut_sets
from .importance import Importance, importance


@dataclass(frozen=True, slots=True)
class Ranking:
    """`cut_sets` is None where shared tags tangle them beyond the limit of a diagram."""

    cut_sets: CutSets | None
    importance: tuple[Importance, ...]


def rank(timeline: Timeline) -> Ranking:
    try:
        cuts = cut_sets(timeline)
    except DocumentError:
        cuts = None
    return Ranking(cuts, importance(timeline))
