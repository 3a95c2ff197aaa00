"""A validated SIF. Rates are per hour, times in hours, shares from 0 to 1."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from .vote import Vote

HOURS_PER_YEAR = 8760.0
DEFAULT_COMPARISON_EFFICIENCY = 0.98

MODES = {"low_demand": "Low demand", "high_demand": "High demand", "continuous": "Continuous"}
ROLES = {"sensor": "Sensor", "logic": "Logic solver", "final": "Final element", "support": "Support"}
ROUTES = {
    "iec61511": "IEC 61511:2016",
    "1h": "IEC 61508 Route 1H",
    "2h": "IEC 61508 Route 2H",
    "iec61511_2003": "IEC 61511:2003",
}
BETA_SCALINGS = {
    "none": "β as entered",
    "iec61508": "IEC 61508-6 table D.5",
    "pds": "PDS C_MooN factors",
    "custom": "Company table",
}
REPAIR_PHILOSOPHIES = {
    "continue": "Keep running, even with no protection",
    "degraded": "Keep running while the function still works, otherwise shut down",
    "shutdown": "Shut down for every repair",
}


@dataclass(frozen=True, slots=True)
class Uncertainty:
    """The spread of λDU about its mean. Either `gamma_shape` or `error_factor` is set.

    `failures` is set where λDU is a count of failures divided by hours, with no prior.
    """

    gamma_shape: float | None = None
    error_factor: float | None = None
    failures: int | None = None


@dataclass(frozen=True, slots=True)
class Element:
    tag: str
    lambda_du: float
    lambda_dd: float
    lambda_su: float
    lambda_sd: float
    gives_safe_rate: bool
    dd_trips: bool
    mttr_h: float
    mrt_h: float
    test_interval_h: float
    test_coverage: float
    first_test_h: float
    life_h: float
    partial_interval_h: float | None
    partial_coverage: float
    test_bypass_h: float
    p_tif: float
    pfd_fixed: float
    type: str | None
    systematic_capability: int | None
    prior_use: bool
    record: str | None
    uncertainty: Uncertainty | None
    random_share: float | None = None
    systematic_factor: float = 1.0

    @property
    def lambda_dd_down(self) -> float:
        """The rate of detected failures that leave the element down rather than tripped."""
        return 0.0 if self.dd_trips else self.lambda_dd


@dataclass(frozen=True)
class Group:
    """`beta` and `beta_d` are as entered; `beta_scaling.scaled_betas` gives those to calculate with."""

    name: str
    role: str | None
    vote: Vote
    members: tuple[Element | Group, ...]
    beta: float
    beta_d: float
    beta_spurious: float
    trips_on: int
    latent_safe_failures: bool
    lambda_systematic: float = 0.0
    # This vote's entry in the SIF's `beta_table`.
    custom_multiplier: float = 1.0
    # For a 1oo2 pair that stands in for 1oo2D: failed switch-overs per hour, and their share of the time.
    switch_over_rate: float = 0.0
    switch_over_down: float = 0.0
    # K: the share of detected dangerous failures on which a 1oo2D group switches over correctly.
    comparison_efficiency: float = DEFAULT_COMPARISON_EFFICIENCY

    @property
    def failures_to_defeat(self) -> int:
        """k = N − M + 1."""
        return 1 if self.vote.m is None else len(self.members) - self.vote.m + 1

    @property
    def redundant(self) -> bool:
        return self.failures_to_defeat > 1

    @cached_property
    def elements(self) -> tuple[Element, ...]:
        """Every element below, once for each place in which it is used."""
        return tuple(element for member in self.members for element in elements_of(member))

    @cached_property
    def shares_tags(self) -> bool:
        """Whether any tag is used more than once below."""
        return len({element.tag for element in self.elements}) < len(self.elements)

    def groups(self) -> Iterator[Group]:
        """This group and every group below it."""
        yield self
        for member in self.members:
            if isinstance(member, Group):
                yield from member.groups()


Node = Element | Group


def elements_of(node: Node) -> tuple[Element, ...]:
    return node.elements if isinstance(node, Group) else (node,)


@dataclass(frozen=True, slots=True)
class Target:
    sil: int | None = None
    pfd: float | None = None
    pfh: float | None = None
    spurious_trip_rate: float | None = None


@dataclass(frozen=True)
class Sif:
    name: str
    mission_time_h: float
    subsystems: tuple[Group, ...]
    mode: str
    target: Target
    beta_scaling: str
    architecture_route: str
    demand_rate_per_y: float | None
    beta_table: tuple[tuple[str, float], ...] = ()
    repair_philosophy: str = "continue"
    response_time_s: float | None = None
    process_safety_time_s: float | None = None

    @property
    def low_demand(self) -> bool:
        return self.mode == "low_demand"

    @cached_property
    def root(self) -> Group:
        """The subsystems as one series group."""
        return Group(self.name, None, Vote(), self.subsystems, 0.0, 0.0, 0.0, 1, False)

    @cached_property
    def elements(self) -> tuple[Element, ...]:
        """Each tag once, in order of first use."""
        return tuple({element.tag: element for element in self.root.elements}.values())

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        return tuple(group for subsystem in self.subsystems for group in subsystem.groups())

    @cached_property
    def shared_tags(self) -> tuple[str, ...]:
        uses = Counter(element.tag for element in self.root.elements)
        return tuple(tag for tag, count in uses.items() if count > 1)
