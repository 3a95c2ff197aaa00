"""What a plan owes one SIF. Only the engine's own result, from the SIF's document, can satisfy it."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ..analysis import calculate
from ..document import parse_sif
from ..errors import DocumentError, MethodNotApplicable
from ..methods.time_dependent import groups_with_fixed_pfd_as_rate
from ..result import Result
from ..verdict import pfh_is_complete
from .units import Rules

Json = dict[str, Any]
Intervals = Mapping[str, float]

MEASURES = ("pfd_avg", "pfh")
TRIPS = "spurious_trip_rate"
_RANK = {False: 0, None: 1, True: 2}
_ROUNDING = 1 + 1e-12


class Case(NamedTuple):
    document: Json
    method: str


def altered(node: Json, change: Callable[[Json], Json]) -> Json:
    """A copy of a document or a part of it, with `change` made to each group and element."""
    key = "subsystems" if "subsystems" in node else "members"
    copy = node | {key: [altered(member, change) for member in node[key]]} if key in node else node
    return copy if key == "subsystems" else change(copy)


def with_intervals(document: Json, intervals: Intervals) -> Json:
    return altered(
        document, lambda n: n | {"test_interval_h": intervals[n["tag"]]} if n.get("tag") in intervals else n
    )


def additive(criterion: str, value: float | None) -> float:
    """On the scale on which parts in series add up."""
    if value is None:
        return math.inf
    return -math.log1p(-min(value, 1 - 1e-12)) if criterion == "pfd_avg" else value


class Goal:
    """To meet the target, or once `held`, to get no worse. Raises what `calculate` raises."""

    def __init__(self, case: Case, rules: Rules, samples: int) -> None:
        self.case, self.rules, self.sif = case, rules, parse_sif(case.document)
        self.samples = samples if rules.confidence or self.sif.architecture_route == "2h" else 0
        self.present = {element.tag: element.test_interval_h for element in self.sif.elements}
        self.before = calculate(self.sif, case.method, samples=self.samples)
        self._results: dict[tuple[float, ...], Result | None] = {tuple(self.present.values()): self.before}
        self.measure = "pfd_avg" if self.sif.low_demand else "pfh"
        self.limits = {c.criterion: c.required for c in self.before.checks if c.criterion in MEASURES}
        self.has_target = self.measure in self.limits
        # Only hidden safe failures make the trip rate depend on the tests.
        self.trips_vary = any(group.latent_safe_failures for group in self.sif.groups)
        if self.trips_vary and self.sif.target.spurious_trip_rate:
            self.limits[TRIPS] = self.sif.target.spurious_trip_rate
        self.held = False

    def unpriced(self) -> set[str]:
        """The tags for which the model shows no cost of a longer interval, or even a gain."""
        as_rate = {e.tag for group in groups_with_fixed_pfd_as_rate(self.sif) for e in group.elements}
        return {e.tag for e in self.sif.elements if e.pfd_fixed and (e.tag in as_rate or not e.lambda_du)}

    def obstacles(self) -> list[str]:
        """The criteria that fail, or stay unproven, whatever the intervals."""
        undecidable = {
            "pfh": not pfh_is_complete(self.sif) or self.before.pfh is None,
            TRIPS: self.before.spurious_trip_rate_is_lower_bound,
        }
        found = [
            check.criterion
            for check in self.before.checks
            if undecidable.get(check.criterion)
            or (not check.met and check.criterion not in (*self.limits, "confidence"))
        ]
        spread = self.before.uncertainty
        return found + ["confidence"] * bool(
            self.samples and not (spread and spread.p_meets_target is not None)
        )

    def result(self, intervals: Intervals) -> Result | None:
        """None where the SIF's method cannot express it with these intervals."""
        key = tuple(intervals.get(tag, present) for tag, present in self.present.items())
        if key not in self._results:
            self._results[key] = self.trial(with_intervals(self.case.document, intervals), self.samples)
        return self._results[key]

    def trial(self, document: Json, samples: int) -> Result | None:
        try:
            return calculate(document, self.case.method, samples=samples)
        except (DocumentError, MethodNotApplicable):
            return None

    def within_limits(self, result: Result | None) -> bool:
        """All that a point value can show."""
        return result is not None and all(
            check.met is not False
            and (
                check.criterion not in MEASURES or (check.achieved or 0) * self.rules.margin <= check.required
            )
            for check in result.checks
        )

    def is_met(self, result: Result | None) -> bool:
        if not (result and result.meets_target and self.within_limits(result)):
            return False
        chance = result.uncertainty.p_meets_target if result.uncertainty else None
        return (chance or 0) >= (self.rules.confidence or 0)

    def is_no_worse(self, result: Result | None) -> bool:
        if result is None:
            return False
        now = {check.criterion: check.met for check in result.checks}
        return all(_RANK[now.get(c.criterion)] >= _RANK[c.met] for c in self.before.checks) and all(
            (getattr(result, name) or 0) <= limit * _ROUNDING for name, limit in self._as_before().items()
        )

    def accepts(self, result: Result | None) -> bool:
        return self.is_no_worse(result) if self.held else self.is_met(result)

    def bounds(self) -> dict[str, float]:
        """What each figure must stay under."""
        if self.held:
            return self._as_before()
        return {
            name: limit / (1 if name == TRIPS else self.rules.margin) for name, limit in self.limits.items()
        }

    def loads(self, result: Result) -> list[float]:
        """Each figure as a share of its bound."""
        figures = {name: getattr(result, name) for name in self.bounds()}
        if result.uncertainty and not self.held:
            confidence = max(self.rules.confidence or 0, 0.9 * (self.sif.architecture_route == "2h"))
            quantile = result.uncertainty.quantiles[min(max(round(100 * confidence), 1), 99) - 1]
            figures[self.measure] = max(figures[self.measure], quantile / self.rules.margin)
        return [
            additive(name, figures[name]) / additive(name, bound) for name, bound in self.bounds().items()
        ]

    def _as_before(self) -> dict[str, float]:
        names = dict.fromkeys((self.measure, *(name for name in self.limits if name != TRIPS)))
        return {name: value for name in names if (value := getattr(self.before, name))} or {
            "pfd_avg": self.before.pfd_avg or 1e-300
        }
