"""A plant's plan: split into sets of SIFs that share no tag, each searched and then checked by the engine."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..result import Result
from .blocks import Block, Memory, blocks_of
from .completion import Completion
from .goal import Case, Goal
from .reasons import why_not
from .remedies import Remedy, remedies
from .search import Search
from .units import PlanError, PlannedTag, Rules, Unit, connected, make_units

Progress = Callable[[float], object]

# The work is shared among a plant's blocks, so that a large plant is searched less finely than a small one.
_CALCULATIONS, _LOOK_UPS = 200_000, 1_500_000
_FEWEST_TRIES, _MOST_TRIES = 50, 2000


@dataclass(frozen=True, slots=True)
class SifOutcome:
    name: str
    before: Result
    after: Result
    # `meets`, `unreachable` or `no_target`. The last two are no worse than before.
    status: str
    reasons: tuple[str, ...] = ()
    remedies: tuple[Remedy, ...] = ()


@dataclass(frozen=True, slots=True)
class Plan:
    intervals_h: dict[str, float]
    sifs: tuple[SifOutcome, ...]
    # Tags that were to be tested together, and keep different intervals.
    apart: tuple[str, ...]
    # Tags that are not tested less often, because their fixed PFD would not show the cost.
    unpriced: tuple[str, ...] = ()


def plan_tests(
    cases: Sequence[Case],
    tags: Sequence[PlannedTag],
    rules: Rules,
    *,
    samples: int = 1024,
    progress: Progress = lambda share: None,
    tries: int = 0,
) -> Plan:
    """Every case must be calculable as it stands. A tag that none uses keeps its interval. Raises PlanError.

    `tries` bounds the choices looked at in each block; by default it follows from the plant's size.
    """
    goals = []
    for case in cases:
        goals.append(Goal(case, rules, samples))
        progress(0.1 * len(goals) / len(cases))
    used = {tag for goal in goals for tag in goal.present}
    units = make_units([tag for tag in tags if tag.name in used], rules)
    unit_of, memory = {tag.name: unit for unit in units for tag in unit.tags}, Memory()
    unpriced = {tag for goal in goals for tag in goal.unpriced()}
    for unit in dict.fromkeys(unit_of[tag] for tag in unpriced):
        unit.hold(unpriced)
    blocks = {goal: blocks_of(goal, unit_of, memory) for goal in goals}
    shortest = {name: h for unit in units for name, h in unit.intervals(unit.options[0]).items()}
    tries = tries or _tries([block for own in blocks.values() for block in own])
    intervals, outcomes, steps = {tag.name: tag.interval_h for tag in tags}, {}, 0

    def step(count: int = 1) -> None:
        nonlocal steps
        steps += count
        progress(0.1 + 0.9 * steps / (2 * len(goals)))

    for tied in connected(goals, [[unit_of[tag] for tag in goal.present] for goal in goals]):
        intervals |= _plan({goal: blocks.pop(goal) for goal in tied}, tries, step)
        for goal in tied:
            outcomes[goal] = _outcome(goal, intervals, shortest)
            step()
    apart = (t.name for unit in units if len({intervals[t.name] for t in unit.tags}) > 1 for t in unit.tags)
    held = sorted(tag for tag in unpriced if not unit_of[tag].fixed)
    return Plan(intervals, tuple(outcomes[goal] for goal in goals), tuple(apart), tuple(held))


def _tries(blocks: list[Block]) -> int:
    designs = len({block.design for block in blocks if len(block.units) > 1})
    return max(
        min(_CALCULATIONS // (designs + 1), _LOOK_UPS // (len(blocks) + 1), _MOST_TRIES), _FEWEST_TRIES
    )


def _plan(blocks: dict[Goal, list[Block]], tries: int, step: Callable[[int], None]) -> dict[str, float]:
    """A SIF that cannot be saved is held, and the rest are planned again around it."""
    units = {goal: [unit for block in own for unit in block.units] for goal, own in blocks.items()}
    shared = {unit for unit, count in Counter(u for own in units.values() for u in own).items() if count > 1}
    failing = [goal for goal in blocks if not goal.has_target or goal.obstacles()]
    completions: dict[Goal, Completion] = {}
    while True:
        for goal in failing:
            _give_up(goal, units[goal])
        for goal in blocks:
            if (first := goal not in completions) or goal in failing:
                completions[goal] = Completion(goal, blocks[goal], shared, tries)
                step(first)
        search = Search(list(completions.values()), tries)
        search.solve()
        step(0)
        keys = {goal: completion.key(search.chosen) for goal, completion in completions.items()}
        rows = {goal: completions[goal].facts[key] for goal, key in keys.items()}
        if not (failing := [goal for goal, row in rows.items() if row is None]):
            each = (completions[goal].intervals(keys[goal], row or 0) for goal, row in rows.items())
            return {name: hours for own in each for name, hours in own.items()}


def _give_up(goal: Goal, units: list[Unit]) -> None:
    if not goal.held:
        goal.held = True
        for unit in units:
            unit.hold(goal.present)
    elif not any([unit.pin() for unit in units]):  # noqa: C419 - each must be pinned
        raise PlanError(
            f"With the fixed intervals, {goal.sif.name} would miss its target or get worse. "
            "Shorten or free them."
        )


def _outcome(goal: Goal, intervals: dict[str, float], shortest: dict[str, float]) -> SifOutcome:
    """The last word on every plan: the SIF's own document, method and whole verdict."""
    after = goal.result(intervals)
    met = goal.has_target and goal.is_met(after)
    if after is None or not (met or goal.is_no_worse(after)):
        raise RuntimeError(f"The plan for {goal.sif.name} failed the engine's check.")
    if met or not (goal.has_target or after.meets_target is False):
        return SifOutcome(goal.sif.name, goal.before, after, "meets" if met else "no_target")
    reasons, cures = why_not(goal, shortest), remedies(goal, intervals, shortest)
    return SifOutcome(goal.sif.name, goal.before, after, "unreachable", tuple(reasons), tuple(cures))
