"""The failure measure for many sets of λDU at once.

An event's hazard is a short sum of terms, each a function of time multiplied by a function of the rates.
So its hazards at all moments, in all samples, are one small product of matrices.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...common_cause import combine
from ...model import Element, Node, Sif, elements_of
from ...schedule import Array, Schedule
from .diagnostic import diagnostic_groups, nearest_tree, switch_over_rate
from .hazards import CERTAIN, Hazards
from .timeline import CHUNK_SIZE, Timeline

# Numbers in one array of a block: many beside NumPy's cost per call, few enough to stay in the cache.
_BLOCK_SIZE = 12_000
# Stretches × schedules taken at once, which bounds the terms of a common cause.
_MOST_TERMS = 512
_MOST_SAMPLES = 2_000
_ENDS = np.array([0.0, 1.0])


class _Times(NamedTuple):
    """An event's terms in time, for each moment: its age, 1, whether bypassed, and the hours of `hidden`.

    `hidden` belongs to a common cause over unlike schedules: by tag, the terms in which its failures hide.
    """

    columns: Array
    hidden: dict[str, NDArray[np.bool_]]


class Sampler:
    """`highest` holds the largest λDU that will be asked for, by tag; other tags keep their own."""

    def __init__(self, sif: Sif, highest: Mapping[str, float], *, pfh: bool) -> None:
        self.pfh = pfh
        self.switch_over = sum(map(switch_over_rate, diagnostic_groups(sif))) if pfh else 0.0
        self.timeline = Timeline(nearest_tree(sif), {tag: np.array([rate]) for tag, rate in highest.items()})
        self.fractions = _ENDS if pfh else self.timeline.points

    @property
    def work(self) -> float:
        """For each sample, in numbers worked out."""
        timeline = self.timeline
        return (len(timeline.edges_h) - 1) * (len(timeline.points) * timeline.arrays + timeline.unlike)

    def measures(self, lambda_du: Mapping[str, Array]) -> Array:
        """PFDavg, or PFH, for each sample. `lambda_du` gives equally long arrays of rates, by tag."""
        timeline = self.timeline
        totals = np.zeros(len(next(iter(lambda_du.values()))))
        for width_h, times in self.runs():
            terms = sum(each.columns.shape[1] * max(len(each.hidden), 2) for each in times)
            step = min(max(4 * CHUNK_SIZE // terms, 1), _MOST_SAMPLES)
            for first in range(0, len(totals), step):
                batch = slice(first, first + step)
                hazards = Hazards(timeline.tree, {tag: rates[batch] for tag, rates in lambda_du.items()})
                rows = [_rows(hazards, number, each) for number, each in enumerate(times)]
                totals[batch] += self.total(width_h, [each.columns for each in times], rows)
        return np.clip(totals / timeline.edges_h[-1] + self.switch_over, 0.0, 1.0)

    def runs(self) -> Iterator[tuple[Array, list[_Times]]]:
        """Consecutive stretches: their widths, and each event's terms."""
        hazards, edges_h = self.timeline.hazards, self.timeline.edges_h
        schedules = set(hazards.schedules.values())
        step = max(_MOST_TERMS // len(schedules), 1)
        for first in range(0, len(edges_h) - 1, step):
            start_h, width_h = edges_h[:-1][first : first + step], np.diff(edges_h[first : first + step + 1])
            middle_h, elapsed_h = start_h + width_h / 2, width_h[:, None] * self.fractions
            ages = {schedule: schedule.age_h(start_h, middle_h) for schedule in schedules}
            yield width_h, [_times(node, hazards, ages, middle_h, elapsed_h) for node, _, _ in hazards.events]

    def total(self, width_h: Array, columns: list[Array], rows: list[Array]) -> Array:
        """The area under Q, or the sum of its rises."""
        points, samples = len(self.fractions), rows[0].shape[1]
        step = max(min(_BLOCK_SIZE, 4 * CHUNK_SIZE // self.timeline.arrays) // (samples * points), 1) * points
        total = np.zeros(samples)
        weights = (width_h[:, None] * self.timeline.weights).ravel()
        for first in range(0, len(columns[0]), step):
            block = [each[first : first + step] for each in columns]
            top = self.top(block, rows)
            if not self.pfh:
                total += weights[first : first + step] @ top
                continue
            rises = top[1::2] - top[::2]
            if self.timeline.hazards.has_bypass:
                # What is bypassed cannot fail any further, and that must not pass for an improvement.
                top = self.top([each * (np.arange(each.shape[1]) != 2) for each in block], rows)
                rises = np.maximum(rises, top[1::2] - top[::2])
            total += rises.sum(axis=0)
        return total

    def top(self, columns: list[Array], rows: list[Array]) -> Array:
        """Q for moments × samples."""
        q = np.empty((len(rows), len(columns[0]), rows[0].shape[1]))
        for times, rates, hazard in zip(columns, rows, q, strict=True):
            np.dot(times, rates, out=hazard)
        return self.timeline.top(np.negative(np.expm1(q, out=q), out=q))


def _times(
    node: Node, hazards: Hazards, ages: dict[Schedule, Array], middle_h: Array, elapsed_h: Array
) -> _Times:
    by_tag = {element.tag: hazards.schedules[element.tag] for element in elements_of(node)}
    own = list(dict.fromkeys(by_tag.values()))
    own_ages = np.array([ages[schedule] for schedule in own])
    hidden, hours = {}, np.empty((len(middle_h), 0))
    if len(own) > 1:
        # Λ(s) steps down at each age, and few sets of schedules are ever those still hidden.
        steps = np.sort(own_ages, axis=0)
        still = (own_ages.T[:, None, :] >= steps.T[:, 1:, None]).reshape(-1, len(own))
        sets: dict[bytes, int] = {}
        numbers = np.array([sets.setdefault(row.tobytes(), len(sets)) for row in still])
        hours = np.zeros((len(middle_h), len(sets)))
        stretches = np.arange(len(middle_h)).repeat(len(own) - 1)
        np.add.at(hours, (stretches, numbers), np.diff(steps, axis=0).T.ravel())
        members = np.frombuffer(b"".join(sets), dtype=bool).reshape(len(sets), -1)
        hidden = {tag: members[:, own.index(schedule)] for tag, schedule in by_tag.items()}
    columns = np.zeros((*elapsed_h.shape, 3 + hours.shape[1]))
    columns[..., 0] = own_ages.min(axis=0)[:, None] + elapsed_h
    columns[..., 1] = 1.0
    if isinstance(node, Element) and node.test_bypass_h:
        columns[..., 2] = own[0].bypassed(middle_h)[:, None]
    columns[..., 3:] = hours[:, None]
    return _Times(columns.reshape(elapsed_h.size, -1), hidden)


def _rows(hazards: Hazards, number: int, times: _Times) -> Array:
    """The event's terms in the rates, for each sample. They are negated, to give −H."""
    node, share, _ = hazards.events[number]
    rows = np.empty((times.columns.shape[1], hazards.rate.shape[1]))
    rows[0], rows[1], rows[2] = hazards.rate[number], hazards.constant[number], CERTAIN
    if times.hidden:
        rows[3:] = share * combine(node, lambda e: times.hidden[e.tag][:, None] * hazards.terms(number, e)[0])
    return np.negative(rows, out=rows)
