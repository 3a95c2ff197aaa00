"""The states of N like channels: how many are in each condition."""

import itertools
from collections import Counter
from collections.abc import Callable
from enum import IntEnum
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray


class Condition(IntEnum):
    """A channel is in the worst condition that applies to it: whatever clears that clears the lesser too."""

    WORKING = 0
    DETECTED = 1
    FOUND_BY_TEST = 2
    NOT_SWITCHED_OVER = 3
    HIDDEN_UNTIL_PARTIAL_TEST = 4
    HIDDEN_UNTIL_PROOF_TEST = 5
    HIDDEN_UNTIL_RENEWAL = 6


Indices = NDArray[np.intp]


class States:
    """State 0 has every channel working."""

    def __init__(self, channels: int, conditions: tuple[Condition, ...]) -> None:
        self.conditions = conditions
        self.states = list(itertools.combinations_with_replacement(conditions, channels))
        self.numbers = {state: number for number, state in enumerate(self.states)}
        counts = [Counter(state) for state in self.states]
        self.count = {condition: np.array([c[condition] for c in counts]) for condition in Condition}
        self.known: dict[tuple[object, ...], Indices] = {}

    def one_moves(self, source: Condition, target: Condition) -> Indices:
        """Each state's successor when one of its channels in `source` goes to `target`."""

        def move(state: list[Condition]) -> list[Condition]:
            if source in state:
                state[state.index(source)] = target
            return state

        return self.successors((source, target), move)

    def all_move(self, sources: tuple[Condition, ...], target: Condition) -> Indices:
        return self.successors(
            (sources, target), lambda state: [target if c in sources else c for c in state]
        )

    def successors(
        self, key: tuple[object, ...], move: Callable[[list[Condition]], list[Condition]]
    ) -> Indices:
        if key not in self.known:
            self.known[key] = np.array([self.numbers[tuple(sorted(move(list(s))))] for s in self.states])
        return self.known[key]


# A plant has few shapes of group.
states_of = lru_cache(maxsize=64)(States)
