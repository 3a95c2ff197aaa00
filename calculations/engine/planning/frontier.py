"""The choices worth having: those than which nothing is both cheaper and safer."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from operator import le
from typing import NamedTuple

import numpy as np

from ..schedule import Array
from .blocks import Block, Choice

# Up to this many, a block's choices are all tried.
MOST_LISTED = 400


class Row(NamedTuple):
    cost: float
    # Each figure as a share of its bound.
    loads: tuple[float, ...]
    choice: Choice


def undominated(costs: Array, loads: Array) -> list[int]:
    """Indexes, the cheapest first."""
    left, kept = np.lexsort((loads[:, 0], costs.round(9))), []
    while len(left):
        kept.append(int(left[0]))
        left = left[(loads[left] < loads[left[0]]).any(axis=1)]
    return kept


def uniform_choices(block: Block) -> list[Choice]:
    options = sorted({option for unit in block.units for option in unit.options})
    return [tuple(unit.nearest(option) for unit in block.units) for option in options]


def frontier(
    block: Block, loads: Callable[[Choice], tuple[float, ...]], room: Sequence[float], tries: int
) -> list[Row]:
    """By Pareto local search. Nothing dearer is sought than a choice whose loads fit in `room`."""
    costs = [{option: unit.cost(option) for option in unit.options} for unit in block.units]
    seen: set[Choice] = set()
    rows: list[Row] = []
    enough = math.inf

    def visit(choice: Choice) -> None:
        nonlocal rows, enough
        if choice in seen or (cost := sum(map(dict.__getitem__, costs, choice))) > enough:
            return
        seen.add(choice)
        new = Row(cost, loads(choice), choice)
        if not any(_beats(row, new) for row in rows):
            rows = sorted([new, *(row for row in rows if not _beats(new, row))])
            enough = cost if all(map(le, new.loads, room)) else enough

    visit(tuple(unit.present for unit in block.units))
    for choice in reversed(uniform_choices(block)):
        visit(choice)
    if math.prod(map(len, costs)) <= min(tries, MOST_LISTED):
        for choice in product(*(unit.options[::-1] for unit in block.units)):
            visit(choice)
        return rows
    teams = block.teams()
    # Moving like devices as one is coarse and quick, so it comes first.
    for moves in (teams, [*teams, *((place,) for place in range(len(costs)))]):
        expanded: set[Choice] = set()
        while len(seen) < tries and (
            row := next((r for r in _promising(rows) if r.choice not in expanded), None)
        ):
            expanded.add(row.choice)
            for choice in _neighbours(block, row.choice, moves):
                if len(seen) < tries:
                    visit(choice)
    return rows


def _beats(row: Row, other: Row) -> bool:
    return row.cost <= other.cost + 1e-12 and all(map(le, row.loads, other.loads))


def _promising(rows: list[Row]) -> list[Row]:
    """Those within their bounds, and the two nearest to being so."""
    first = next((index for index, row in enumerate(rows) if max(row.loads) <= 1), len(rows))
    return rows[first:] + rows[max(first - 2, 0) : first][::-1]


def _neighbours(block: Block, choice: Choice, teams: Sequence[tuple[int, ...]]) -> Iterator[Choice]:
    for team in teams:
        for option in block.units[team[0]].options:
            yield tuple(
                unit.nearest(option) if place in team else choice[place]
                for place, unit in enumerate(block.units)
            )
    # One test less here and one more there.
    for (up,), (down,) in product([team for team in teams if len(team) == 1], repeat=2):
        moved = list(choice)
        for place, step in ((up, 1), (down, -1)):
            options = block.units[place].options
            moved[place] = options[min(max(options.index(moved[place]) + step, 0), len(options) - 1)]
        yield tuple(moved)
