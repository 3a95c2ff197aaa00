"""Chooses the intervals of shared tags, for SIFs that those tags tie together."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence

from .branching import cheapest
from .completion import Completion
from .units import Unit

Move = dict[Unit, float]

# Up to this many shared units, the search is also restarted from every neighbour of its best plan.
_FEW_UNITS, _MANY_TRIES = 24, 500
# A step of branch and bound is far cheaper than the calculation of a block.
_STEPS_PER_TRY = 50
# A unit that serves more SIFs than this is only moved alone.
_MANY_SIFS = 60
_MOST_ROUNDS = 200
_GAIN = 1e-7


def _choices(units: Iterable[Unit]) -> int:
    return math.prod(len(unit.options) for unit in units)


class Search:
    def __init__(self, completions: Sequence[Completion], tries: int) -> None:
        self.completions, self.tries = completions, tries
        self.users: dict[Unit, list[Completion]] = defaultdict(list)
        for completion in completions:
            for unit in completion.shared:
                self.users[unit].append(completion)
        self.cost = {unit: {option: unit.cost(option) for option in unit.options} for unit in self.users}
        dearest = max((c.costs.max() for c in completions), default=0) + sum(
            max(c.values()) for c in self.cost.values()
        )
        # Saving a SIF outweighs any effort, and keeping one that is sound now outweighs saving another.
        self.penalty = {
            c: 1e5 * (dearest + 1) * (100 if c.goal.held or c.goal.before.meets_target else 1)
            for c in completions
        }
        self.chosen: Move = {unit: unit.present for unit in self.users}

    def solve(self) -> None:
        """Search on estimates and ask the engine, until the engine agrees with the plan found."""
        blocks = (block.units for completion in self.completions for block in completion.shared_blocks)
        small = _choices(self.users) <= self.tries**2 and all(_choices(b) <= self.tries for b in blocks)
        moves = self._moves()
        self._explore(
            moves, thorough=not small and len(self.users) <= _FEW_UNITS and self.tries >= _MANY_TRIES
        )
        for round_number in range(_MOST_ROUNDS):
            if round_number:
                self._descend(moves, self.users)
            if small:
                budget = _STEPS_PER_TRY * self.tries
                self.chosen = (
                    cheapest(self.completions, self.cost, self._value, self._total(self.chosen), budget)
                    or self.chosen
                )
            if not any([c.check(c.key(self.chosen)) for c in self.completions]):  # noqa: C419 - each must be checked
                return

    def _value(self, completion: Completion, chosen: Move) -> float:
        row, shortfall = completion.estimate(completion.key(chosen))
        return float(completion.costs[row] + shortfall * self.penalty[completion])

    def _total(self, chosen: Move) -> float:
        own = (self.cost[unit][option] for unit, option in chosen.items())
        return math.fsum((*own, *(self._value(completion, chosen) for completion in self.completions)))

    def _explore(self, moves: dict[Unit, list[Move]], thorough: bool) -> None:
        starts = [self.chosen, {unit: unit.options[0] for unit in self.users}]
        starts += [{unit: unit.options[-1] for unit in self.users}] * thorough
        kicks = [(unit, option) for unit in self.users for option in unit.options] * thorough
        found = []
        for start in starts:
            self.chosen = start
            self._descend(moves, self.users)
            found.append(self.chosen)
        best = min(found, key=self._total)
        for unit, option in kicks:
            if option != best[unit]:
                self.chosen = best | {unit: option}
                self._descend(moves, self._near([unit]), kept=unit)
                self._descend(moves, self._near([unit]))
                best = min(best, self.chosen, key=self._total)
        self.chosen = best

    def _descend(
        self, moves: dict[Unit, list[Move]], units: Iterable[Unit], kept: Unit | None = None
    ) -> None:
        """Make each unit's best move, and look again wherever that changed something."""
        waiting = dict.fromkeys(units)
        while waiting:
            unit = next(iter(waiting))
            del waiting[unit]
            allowed = (move for move in (*moves[unit], *self._trades(unit)) if kept not in move)
            best = max(((self._gain(move), move) for move in allowed), key=lambda each: each[0], default=None)
            if best and best[0] > _GAIN:
                self.chosen.update(best[1])
                waiting |= self._near(best[1])

    def _near(self, units: Iterable[Unit]) -> dict[Unit, None]:
        return dict.fromkeys(other for unit in units for user in self.users[unit] for other in user.shared)

    def _gain(self, move: Move) -> float:
        was = {unit: self.chosen[unit] for unit, option in move.items() if option != self.chosen[unit]}
        affected = dict.fromkeys(user for unit in was for user in self.users[unit])
        terms = [self.cost[unit][option] - self.cost[unit][move[unit]] for unit, option in was.items()]
        terms += [self._value(user, self.chosen) for user in affected]
        self.chosen.update(move)
        terms += [-self._value(user, self.chosen) for user in affected]
        self.chosen.update(was)
        return math.fsum(terms)

    def _moves(self) -> dict[Unit, list[Move]]:
        """A unit to any option, or a block that begins with it to any of its good choices."""
        moves = {unit: [{unit: option} for option in unit.options] for unit in self.users}
        seen: set[Hashable] = set()
        for completion in self.completions:
            for block, rows in completion.suggestions():
                fresh = [row.choice for row in rows if (block.units, row.choice) not in seen]
                seen.update((block.units, choice) for choice in fresh)
                moves[block.units[0]] += [dict(zip(block.units, choice, strict=True)) for choice in fresh]
        return moves

    def _trades(self, unit: Unit) -> Iterator[Move]:
        """This unit one step longer, and another of the same SIFs one or two shorter."""
        place = unit.options.index(self.chosen[unit])
        if len(self.users[unit]) > _MANY_SIFS or place + 1 == len(unit.options):
            return
        for other in self._near([unit]):
            if other is not unit and len(self.users[other]) <= _MANY_SIFS:
                for option in other.options[: other.options.index(self.chosen[other])][-2:]:
                    yield {unit: unit.options[place + 1], other: option}
