"""Branch and bound over the shared units: exact, if its steps are enough."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate

from .completion import Completion
from .units import Unit


def cheapest(
    completions: Sequence[Completion],
    costs: Mapping[Unit, Mapping[float, float]],
    value: Callable[[Completion, dict[Unit, float]], float],
    to_beat: float,
    steps: int,
) -> dict[Unit, float] | None:
    """None if nothing is cheaper than `to_beat`. A SIF is valued once its last shared unit is chosen."""
    units = sorted(costs, key=lambda unit: len(costs[unit]) > 1)
    if not units:
        return None
    settled = defaultdict(list)
    for completion in completions:
        settled[max(map(units.index, completion.shared), default=0)].append(completion)
    least = [min(costs[unit].values()) + sum(c.costs[0] for c in settled[i]) for i, unit in enumerate(units)]
    to_come = [*accumulate(least[:0:-1], initial=0.0)][::-1]
    chosen: dict[Unit, float] = {}
    best = None
    # Depth, option and the cost so far. The longest interval is taken off first.
    stack = [(0, option, 0.0) for option in units[0].options]
    while stack and (steps := steps - 1):
        depth, option, cost = stack.pop()
        chosen[units[depth]] = option
        cost += costs[units[depth]][option]
        if cost + to_come[depth] >= to_beat:
            continue
        cost += sum(value(completion, chosen) for completion in settled[depth])
        if depth + 1 < len(units):
            if cost + to_come[depth] < to_beat:
                stack += [(depth + 1, each, cost) for each in units[depth + 1].options]
        elif cost < to_beat * (1 - 1e-12):
            best, to_beat = dict(chosen), cost
    return best
