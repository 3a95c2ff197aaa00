"""What the planner chooses: one interval for each set of tags that are tested together."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from ..model import HOURS_PER_YEAR
from ..wording import listed

T = TypeVar("T")

MONTH_H = HOURS_PER_YEAR / 12
ALLOWED_H = tuple(months * MONTH_H for months in (3, 6, 12, 18, 24, 36, 48))
# The option under which each tag keeps the interval that it has.
KEEP = 0.0
# Of two plans with one effort, the one that changes less wins.
_RELUCTANCE = 1e-6


class PlanError(ValueError):
    """Rules that contradict each other or the plant."""


@dataclass(frozen=True, slots=True)
class PlannedTag:
    name: str
    interval_h: float
    hours_per_test: float = 1.0
    partial_interval_h: float = 0.0
    test_bypass_h: float = 0.0
    # Its first test has a time of its own, which stays as it is.
    staggered: bool = False
    # It serves a SIF that cannot be calculated.
    unchecked: bool = False

    def effort(self, interval_h: float) -> float:
        """Hours of proof testing a year."""
        return self.hours_per_test * HOURS_PER_YEAR / interval_h

    def obstacle(self, interval_h: float) -> str:
        """Why it cannot have this interval, if it cannot."""
        if interval_h > 2 * self.interval_h:
            return "is more than twice its present interval"
        if interval_h < self.partial_interval_h:
            return "is shorter than its partial-test interval"
        if interval_h <= self.test_bypass_h:
            return "is no longer than its bypass"
        # Only tests added between the present ones are sure to do no harm.
        adds_tests = not (self.interval_h % interval_h or self.test_bypass_h or self.staggered)
        if self.unchecked and interval_h != self.interval_h and not adds_tests:
            return "might worsen a SIF that has no result"
        return ""


@dataclass(frozen=True, slots=True)
class Rules:
    allowed_h: tuple[float, ...] = ALLOWED_H
    # By tag; on the list or not.
    fixed_h: Mapping[str, float] = field(default_factory=dict)
    together: Sequence[Collection[str]] = ()
    # The factor by which PFDavg or PFH must lie under its limit.
    margin: float = 1.0
    # The least probability of meeting the target, given the uncertainty of the rates.
    confidence: float | None = None


@dataclass(eq=False)
class Unit:
    tags: tuple[PlannedTag, ...]
    options: tuple[float, ...]
    fixed: bool = False

    def cost(self, option: float) -> float:
        return sum(
            tag.effort(option or tag.interval_h) * (1 + _RELUCTANCE * (option not in (KEEP, tag.interval_h)))
            for tag in self.tags
        )

    def intervals(self, option: float) -> dict[str, float]:
        return {tag.name: option or tag.interval_h for tag in self.tags}

    def nearest(self, interval_h: float) -> float:
        return min(self.options, key=lambda option: abs((option or self.tags[0].interval_h) - interval_h))

    @property
    def present(self) -> float:
        return self.nearest(min(tag.interval_h for tag in self.tags))

    def hold(self, names: Collection[str]) -> None:
        """Never test these of its tags less often than now."""
        if not self.fixed:
            longest = min(tag.interval_h for tag in self.tags if tag.name in names)
            options = {option for option in self.options if option <= longest}
            if not any(tag.obstacle(longest) for tag in self.tags):
                options.add(longest)
            self.options = tuple(sorted(options)) or (KEEP,)

    def pin(self) -> bool:
        """Leave it as it is. False if that is nothing new."""
        was, self.options = self.options, self.options if self.fixed else (KEEP,)
        return was != self.options


def make_units(tags: Sequence[PlannedTag], rules: Rules) -> list[Unit]:
    sets = [(number, set(names)) for number, names in enumerate(rules.together)]
    units = []
    for same in connected(tags, [[tag.name, *(n for n, names in sets if tag.name in names)] for tag in tags]):
        fixed = {rules.fixed_h[tag.name] for tag in same if tag.name in rules.fixed_h}
        if len(fixed) > 1:
            raise PlanError(
                f"{listed(t.name for t in same)} are tested together, but fixed at different intervals."
            )
        for tag in same if fixed else ():
            if obstacle := tag.obstacle(min(fixed)):
                raise PlanError(f"The fixed interval of {tag.name} {obstacle}.")
        options = fixed or {h for h in rules.allowed_h if not any(tag.obstacle(h) for tag in same)}
        unit = Unit(tuple(same), tuple(sorted(options)) or (KEEP,), bool(fixed))
        if unchecked := [tag.name for tag in same if tag.unchecked]:
            unit.hold(unchecked)
        units.append(unit)
    return units


def connected(items: Sequence[T], links: Sequence[Iterable[Hashable]]) -> list[list[T]]:
    """The items in sets, such that two with a link in common are in one. The order is kept."""
    leader = list(range(len(items)))

    def find(index: int) -> int:
        while leader[index] != index:
            leader[index] = index = leader[leader[index]]
        return index

    first: dict[Hashable, int] = {}
    for index, own in enumerate(links):
        for link in own:
            leader[find(index)] = find(first.setdefault(link, index))
    sets: dict[int, list[T]] = {}
    for index, item in enumerate(items):
        sets.setdefault(find(index), []).append(item)
    return list(sets.values())
