"""How much each event matters to PFDavg, from the exact model rather than from cut sets."""

from dataclasses import dataclass

import numpy as np

from ..methods.time_dependent.timeline import Timeline
from .moments import moments
from .names import event_name

# Above this share of Q, Q without the event is evaluated afresh: subtracting would lose its digits.
_DOMINANT = 0.999


@dataclass(frozen=True, slots=True)
class Importance:
    """A ratio is None where its divisor is zero."""

    kind: str
    name: str
    probability: float
    fussell_vesely: float | None
    birnbaum: float
    raw: float | None
    rrw: float | None


def importance(timeline: Timeline) -> tuple[Importance, ...]:
    """The highest Fussell–Vesely first."""
    diagram, events = timeline.diagram, timeline.tree.events
    pfd = 0.0
    probability, birnbaum, gain, without = np.zeros((4, len(events)))
    for q, weights in moments(timeline):
        values = diagram.probabilities(q)
        slope = diagram.birnbaum(q, values)
        part, critical = float(values[diagram.roots[0]] @ weights), (q * slope) @ weights
        remains = part - critical
        for number in np.flatnonzero(critical > _DOMINANT * part):
            perfect = q.copy()
            perfect[number] = 0.0
            remains[number] = timeline.top(perfect) @ weights
        pfd += part
        probability += q @ weights
        birnbaum += slope @ weights
        gain += critical
        without += remains
    found = (
        Importance(*event_name(event), mean, _ratio(saved, pfd), b, _ratio(rest + b, pfd), _ratio(pfd, rest))
        for event, (mean, b, saved, rest) in zip(
            events, np.array([probability, birnbaum, gain, without]).T.tolist(), strict=True
        )
    )
    return tuple(sorted(found, key=lambda each: -float(f"{each.fussell_vesely or 0:.9e}")))


def _ratio(value: float, divisor: float) -> float | None:
    return value / divisor if divisor else None
