"""One block's chain, stepped through the mission."""

import math
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ...limits import MIN_DURATION_H
from ...schedule import Array
from .channel import Model
from .exponential import propagate
from .states import Condition, Indices, states_of

# Blocks are combined piece by piece, since the product of two whole-stretch means would miss their overlap.
PIECES = 8
_HIDDEN = (
    Condition.HIDDEN_UNTIL_PARTIAL_TEST,
    Condition.HIDDEN_UNTIL_PROOF_TEST,
    Condition.HIDDEN_UNTIL_RENEWAL,
)


def after_test(model: Model) -> Condition:
    """Where a failure goes that a test has found."""
    if model.mrt_h < MIN_DURATION_H:
        return Condition.WORKING
    return Condition.DETECTED if model.mrt_h == model.mttr_h else Condition.FOUND_BY_TEST


def conditions_of(model: Model) -> tuple[Condition, ...]:
    return tuple(sorted({Condition.WORKING, after_test(model), *(f.condition for f in model.failures)}))


def state_count(model: Model) -> int:
    return math.comb(model.channels + len(conditions_of(model)) - 1, model.channels)


class Chain:
    """Its readings are: failed; the rate of failing; that rate with detected failures of the last channel."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.states = states = states_of(model.channels, conditions_of(model))
        self.rows = np.arange(len(states.states))
        self.failed = (states.count[Condition.WORKING] < model.needed) | (
            states.count[Condition.NOT_SWITCHED_OVER] > 0
        )
        self.generator = np.zeros((len(self.rows), len(self.rows)))
        self.readings = np.zeros((len(self.rows), 3))
        self.readings[:, 0] = self.failed
        for condition, own, common in model.failures:
            lesser = tuple(c for c in states.conditions if c < condition)
            for source in lesser:
                self.fail(states.one_moves(source, condition), own * states.count[source], condition)
            if common:
                self.fail(states.all_move(lesser, condition), common, condition)
        self.repair((Condition.DETECTED, Condition.NOT_SWITCHED_OVER), model.mttr_h)
        self.repair((Condition.FOUND_BY_TEST,), model.mrt_h)
        np.fill_diagonal(self.generator, 0.0)
        np.fill_diagonal(self.generator, -self.generator.sum(axis=1))
        self.probabilities = (self.rows == 0).astype(float)
        self.phases: dict[float, tuple[Array, Array]] = {}

    def fail(self, successors: Indices, rate: Array | float, condition: Condition) -> None:
        self.generator[self.rows, successors] += rate
        defeats = rate * (self.failed[successors] & ~self.failed)
        self.readings[:, 2 if condition == Condition.DETECTED else 1 :] += defeats[:, None]

    def repair(self, conditions: tuple[Condition, ...], time_h: float) -> None:
        if any(condition in self.states.conditions for condition in conditions):
            self.generator[self.rows, self.states.all_move(conditions, Condition.WORKING)] += 1 / time_h

    def phase(self, width_h: float) -> tuple[Array, Array]:
        """The transition over a stretch, and from each state at its start the mean readings of each piece."""
        if width_h not in self.phases:
            transition, means = propagate(
                self.generator, self.readings, width_h / PIECES, self.model.channels
            )
            while means.shape[1] < 3 * PIECES:
                means = np.concatenate((means, transition @ means), axis=1)
                transition = transition @ transition
            self.phases[width_h] = transition, means
        return self.phases[width_h]

    def tests(self, edges_h: Array) -> NDArray[np.int8]:
        """What ends each stretch: 0 nothing, 1 a partial test, 2 a proof test, 3 a renewal."""
        schedule, ends_h = self.model.schedule, edges_h[1:]
        kinds = np.zeros(len(ends_h), dtype=np.int8)
        series = schedule.series()
        # Looked up from the middles of the stretches, where rounding cannot misplace a date.
        middles_h = np.append((edges_h[:-1] + ends_h) / 2, ends_h[-1])
        for kind, key in enumerate(("partial_interval_h", "test_interval_h", "life_h"), start=1):
            if key in series:
                first_h, period_h = series[key]
                kinds[np.diff(np.maximum((middles_h - first_h) // period_h, -1)) > 0] = kind
        return kinds

    def advance(self, widths_h: Array, tests: NDArray[np.int8]) -> Array:
        """Through the next stretches. Gives readings × stretches × pieces."""
        changes = np.flatnonzero((widths_h[1:] != widths_h[:-1]) | (tests[1:] != tests[:-1])) + 1
        readings = np.empty((len(widths_h), 3 * PIECES))
        for first, end in pairwise((0, *changes.tolist(), len(widths_h))):
            transition, means = self.phase(float(widths_h[first]))
            starts = self.probabilities[None]
            if end - first > 1:
                starts = _powers(starts, self.tested(transition, tests[first]), end - first)
            readings[first:end] = starts @ means
            self.probabilities = self.tested(starts[-1] @ transition, tests[first])
        return readings.reshape(-1, PIECES, 3).transpose(2, 0, 1)

    def tested(self, probabilities: Array, kind: int) -> Array:
        """The states, along the last axis, after a test."""
        successors = self.states.all_move(_HIDDEN[:kind], after_test(self.model))
        if probabilities.ndim == 1:
            return np.bincount(successors, probabilities, len(successors)).astype(float)
        return probabilities @ np.eye(len(successors))[successors]


def _powers(rows: Array, step: Array, count: int) -> Array:
    """p, p·M, p·M²… by doubling, so that a long run of equal stretches costs a few products."""
    while len(rows) < count:
        rows = np.concatenate((rows, rows[: count - len(rows)] @ step))
        step = step @ step
    return rows
