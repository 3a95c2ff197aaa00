"""Which changes would save a SIF that no interval saves. Each is calculated, not guessed."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from typing import NamedTuple

from ..model import HOURS_PER_YEAR
from ..vote import parse_vote
from ..wording import listed
from .goal import Goal, Intervals, Json, altered, with_intervals
from .reasons import short_of_tolerance

# For a channel added to a group that had no β.
ASSUMED_BETA = 0.1


@dataclass(frozen=True, slots=True)
class Remedy:
    # Of coverage, beta, overhaul and redundancy.
    levers: tuple[str, ...]
    text: str
    # PFDavg or PFH with it.
    value: float
    needs_shortest_intervals: bool


class _Change(NamedTuple):
    lever: str
    # With {} for the subsystems.
    text: str
    make: Callable[[Json], Json]


# A change, and the place of the subsystem that it is made to.
_Step = tuple[_Change, int]


def remedies(goal: Goal, planned: Intervals, shortest: Intervals) -> list[Remedy]:
    """The mildest use of each lever that is enough alone; failing that, the fewest levers together.

    Each includes the channels that the architecture lacks.
    """
    if not goal.has_target or set(goal.obstacles()) - {"architecture"}:
        return []
    groups, ladders = goal.case.document["subsystems"], list(_ladders())
    needed = [(ladders[-1][0], place) for place in short_of_tolerance(goal)]
    # The least at fault first, which is the first to be spared.
    places = sorted(
        range(len(groups)), key=lambda place: getattr(goal.before.subsystems[place], goal.measure) or 0
    )

    def fewest(changes: Sequence[_Change]) -> Remedy | None:
        steps = [(c, place) for place in places for c in changes if c.make(groups[place]) != groups[place]]
        steps = [step for step in steps if step not in needed]
        if not (steps or needed) or _value(goal, shortest, steps + needed) is None:
            return None
        for step in list(steps):
            rest = [other for other in steps if other != step]
            steps = rest if (rest or needed) and _value(goal, shortest, rest + needed) is not None else steps
        return _remedy(goal, planned, shortest, steps + needed)

    if alone := fewest([]):
        return [alone]
    found = [next(filter(None, (fewest([change]) for change in ladder)), None) for ladder in ladders]
    for count in range(2, len(ladders) + 1):
        if not any(found):
            found = [fewest(changes) for changes in combinations([ladder[-1] for ladder in ladders], count)]
    return list(dict.fromkeys(filter(None, found)))


def _value(goal: Goal, intervals: Intervals, steps: Sequence[_Step]) -> float | None:
    """The SIF's measure after the steps, if it then meets its target."""
    document = with_intervals(goal.case.document, intervals)
    for change, place in steps:
        document["subsystems"][place] = change.make(document["subsystems"][place])
    result = goal.trial(document, 0)
    if goal.samples and goal.within_limits(result):
        result = goal.trial(document, goal.samples)
    return getattr(result, goal.measure) if goal.is_met(result) else None


def _remedy(goal: Goal, planned: Intervals, shortest: Intervals, steps: Sequence[_Step]) -> Remedy:
    changes = dict.fromkeys(change for change, _ in steps)
    text = "; ".join(
        change.text.replace("{}", listed(goal.sif.subsystems[p].name for c, p in steps if c is change), 1)
        for change in changes
    )
    as_planned = _value(goal, planned, steps)
    value = as_planned or _value(goal, shortest, steps) or 0.0
    return Remedy(tuple(c.lever for c in changes), text[0].upper() + text[1:], value, as_planned is None)


def _ladders() -> Iterator[list[_Change]]:
    """Each lever, from its mildest use."""
    yield [
        _Change(
            "coverage",
            f"raise the proof-test coverage in {{}} to {share:.0%}",
            _each(partial(_covered, share)),
        )
        for share in (0.95, 0.99)
    ]
    yield [
        _Change("beta", f"cut β in {{}} to {word}", _each(partial(_separated, share)))
        for word, share in (("half", 0.5), ("a quarter", 0.25))
    ]
    yield [
        _Change(
            "overhaul", f"overhaul {{}} every {years} years", _each(partial(_renewed, years * HOURS_PER_YEAR))
        )
        for years in (10, 5, 2)
    ]
    yield [
        _Change("redundancy", f"add a channel to {{}} (β {ASSUMED_BETA:.0%} unless it has one)", _with_spare)
    ]


def _each(change: Callable[[Json], Json]) -> Callable[[Json], Json]:
    return partial(altered, change=change)


def _covered(share: float, node: Json) -> Json:
    return node | {"test_coverage": share} if node.get("test_coverage", 1) < share else node


def _separated(share: float, node: Json) -> Json:
    return node | {key: node[key] * share for key in ("beta", "beta_d") if node.get(key)}


def _renewed(life_h: float, node: Json) -> Json:
    helps = node.get("test_coverage", 1) < 1 and node.get("life_h", float("inf")) > life_h
    return node | {"life_h": life_h} if helps else node


def _with_spare(group: Json) -> Json:
    def copy(node: Json) -> Json:
        return altered(node, lambda n: n | {key: f"{n[key]} (added)" for key in ("tag", "name") if key in n})

    vote = parse_vote(group["vote"])
    # A 1oo1D is doubled whole, since its channels would stop tripping on detection in a plain 1oo2.
    if vote.m and vote.n and (vote.n == 1 or vote.m < vote.n) and not vote.trips_on_detection:
        members = [*group["members"], copy(group["members"][-1])]
        return {key: value for key, value in group.items() if key != "comparison_efficiency"} | {
            "vote": f"{vote.m}oo{vote.n + 1}",
            "members": members,
            "beta": group.get("beta") or ASSUMED_BETA,
        }
    return {"vote": "1oo2", "beta": ASSUMED_BETA, "members": [group, copy(group)]}
