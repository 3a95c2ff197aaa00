"""For one SIF: given the intervals of the tags that it shares, the cheapest for those that are its own."""

import math
from collections.abc import Collection, Iterator, Mapping
from functools import partial

import numpy as np

from ..schedule import Array
from .blocks import Block, Choice
from .frontier import Row, frontier, undominated, uniform_choices
from .goal import Goal, additive
from .units import Unit

# The sum of the blocks may overstate the whole by this much, so the engine is asked about near misses too.
TOLERANCE = 0.02
_MOST_CHECKS = 40
_FAR = 1e30

Chosen = Mapping[Unit, float]


class Completion:
    """A `key` is a choice for the `shared` units. `check` turns a hopeful estimate into a fact."""

    def __init__(self, goal: Goal, blocks: list[Block], shared: Collection[Unit], tries: int) -> None:
        self.goal, self.tries = goal, tries
        self.bounds = {name: additive(name, bound) for name, bound in goal.bounds().items()}
        self.shared_blocks = [block for block in blocks if any(unit in shared for unit in block.units)]
        own_blocks = [block for block in blocks if block not in self.shared_blocks]
        self.shared = [unit for block in self.shared_blocks for unit in block.units]
        self.own = [unit for block in own_blocks for unit in block.units]
        # The engine's figure over the sum of the blocks.
        self.scale = np.ones(len(self.bounds))
        if goal.before.uncertainty and not goal.held:
            point = [
                additive(name, getattr(goal.before, name)) / bound for name, bound in self.bounds.items()
            ]
            self.scale = np.maximum(0.9 * np.array(goal.loads(goal.before)) / np.maximum(point, 1 / _FAR), 1)
        self._build(blocks, own_blocks)
        self.facts: dict[Choice, int | None] = {}
        self._estimates: dict[Choice, tuple[int, float]] = {}

    def _loads(self, block: Block, choice: Choice) -> tuple[float, ...]:
        figures = block.figures(choice)
        return tuple(min(figures[name] / bound, _FAR) for name, bound in self.bounds.items())

    def _build(self, blocks: list[Block], own_blocks: list[Block]) -> None:
        laziest = {block: np.array(self._loads(block, uniform_choices(block)[-1])) for block in blocks}
        self.costs, self.loads = np.zeros(1), np.zeros((1, len(self.bounds)))
        self.choices: list[Choice] = [()]
        for block in own_blocks:
            others = sum(load for other, load in laziest.items() if other is not block)
            spare = 1 - (0.3 if self.goal.samples else 2 * TOLERANCE)
            rows = frontier(
                block, partial(self._loads, block), (spare / self.scale - others).tolist(), self.tries
            )
            costs = np.add.outer(self.costs, [row.cost for row in rows]).ravel()
            loads = (self.loads[:, None] + np.array([row.loads for row in rows])).reshape(len(costs), -1)
            kept = undominated(costs, loads)
            self.choices = [self.choices[i // len(rows)] + rows[i % len(rows)].choice for i in kept]
            self.costs, self.loads = costs[kept], loads[kept]

    def suggestions(self) -> Iterator[tuple[Block, list[Row]]]:
        """Good choices for each shared block of several units."""
        for block in self.shared_blocks:
            if len(block.units) > 1:
                yield (
                    block,
                    frontier(block, partial(self._loads, block), [0.0] * len(self.bounds), self.tries),
                )

    def key(self, chosen: Chosen) -> Choice:
        return tuple([chosen[unit] for unit in self.shared])

    def _totals(self, key: Choice) -> Array:
        totals, start = self.loads, 0
        for block in self.shared_blocks:
            totals = totals + self._loads(block, key[start : (start := start + len(block.units))])
        return totals

    def estimate(self, key: Choice) -> tuple[int, float]:
        """The row that should do, and 0; or else the best row, and how far it is from doing."""
        if (row := self.facts.get(key)) is not None:
            return row, 0.0
        if key not in self._estimates:
            worst = (self._totals(key) * self.scale).max(axis=1)
            fits = worst <= 1 + TOLERANCE
            if fits.any() and key not in self.facts:
                self._estimates[key] = int(fits.argmax()), 0.0
            else:
                self._estimates[key] = int(worst.argmin()), 1 + math.log1p(worst.min()) / 1000
        return self._estimates[key]

    def check(self, key: Choice) -> bool:
        """Ask the engine. True if that changes the estimate."""
        if key in self.facts:
            return False
        hoped, totals, checks = self.estimate(key), self._totals(key), 0
        self.facts[key] = None
        for row, total in enumerate(totals):
            # The last row is always tried, so that no SIF is given up on an estimate.
            if row < len(totals) - 1 and (
                checks >= _MOST_CHECKS or (total * self.scale).max() > 1 + TOLERANCE
            ):
                continue
            checks += 1
            result = self.goal.result(self.intervals(key, row))
            if self.goal.accepts(result):
                self.facts[key] = row
                break
            if result and total.max() < _FAR:
                self.scale = np.maximum(self.scale, self.goal.loads(result) / np.maximum(total, 1 / _FAR))
        self._estimates.clear()
        return self.estimate(key) != hoped

    def intervals(self, key: Choice, row: int) -> dict[str, float]:
        chosen = zip((*self.shared, *self.own), key + self.choices[row], strict=True)
        return {name: hours for unit, option in chosen for name, hours in unit.intervals(option).items()}
