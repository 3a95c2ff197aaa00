"""A failure rate updated from operating experience, and what follows for the test interval.

The rules are the commonly known ones after SINTEF's guideline A8788, not checked against its text.
"""

import math
from dataclasses import dataclass

LEAST_CONSERVATIVE_RATE = 5e-7
# With more hours than this, failures over hours can stand without a prior.
HOURS_TO_STAND_ALONE = 3e6


@dataclass(frozen=True, slots=True)
class Gamma:
    """The distribution of a rate, worth `shape` failures in `hours`."""

    shape: float
    hours: float

    @property
    def mean(self) -> float:
        return self.shape / self.hours

    def bound(self, probability: float) -> float:
        from scipy import special  # Slow to import.

        return float(special.gammaincinv(self.shape, probability)) / self.hours


@dataclass(frozen=True, slots=True)
class RateUpdate:
    failures: int
    hours: float
    prior_rate: float
    conservative: float
    prior: Gamma
    posterior: Gamma
    upper_70: float
    upper_90: float
    # The 90% interval from the failures and hours alone. None without hours.
    classical: tuple[float, float] | None

    @property
    def mean(self) -> float:
        return self.posterior.mean

    @property
    def observed(self) -> float | None:
        return self.failures / self.hours if self.hours else None

    @property
    def stands_alone(self) -> bool:
        return self.hours > HOURS_TO_STAND_ALONE

    @property
    def collapsed(self) -> bool:
        """A prior worth a fraction of a failure, and none seen: the 70% bound lies under the mean."""
        return self.upper_70 < self.mean

    def advice(self, design: float) -> str:
        """`halve`, `keep` or `double` the test interval that was set for the rate `design`."""
        if self.classical and self.mean > 2 * design and self.classical[0] > design:
            return "halve"
        if self.classical and self.mean < design / 2 and self.classical[1] < design:
            return "double"
        return "keep"

    def proposed(self, design: float, *, may_lower: bool = True) -> float:
        """The rate to use in place of `design`. Little evidence never buys a lower one."""
        # Under 2.5E-07 the prior is worth less than one failure, and its bounds collapse towards zero: a
        # single expected failure that did not come would cut the rate a hundredfold.
        wary = Gamma(max(self.prior.shape, 1) + self.failures, self.posterior.hours)
        bound = wary.bound(0.7)
        # Under the prior's rate the bound holds on the way up too, after a lower rate has been adopted.
        least = max(self.mean, min(bound, self.prior_rate))
        if least >= design:
            return least
        return min(bound, design) if may_lower and design * self.hours >= 1 else design


def update_rate(prior_rate: float, failures: int, hours: float, conservative: float = 0.0) -> RateUpdate:
    """The prior is the gamma with mean `prior_rate`, and one SD from there up to the conservative rate."""
    if not 0 < prior_rate < math.inf:
        raise ValueError("The prior rate must be a number above zero.")
    if failures < 0 or not 0 <= hours < math.inf or not 0 <= conservative < math.inf:
        raise ValueError("Failures, hours and the conservative rate must be numbers, and not negative.")
    conservative = max(conservative, 2 * prior_rate, LEAST_CONSERVATIVE_RATE)
    prior_hours = prior_rate / (conservative - prior_rate) ** 2
    prior = Gamma(prior_hours * prior_rate, prior_hours)
    posterior = Gamma(prior.shape + failures, prior.hours + hours)
    bounds = posterior.bound(0.7), posterior.bound(0.9)
    classical = classical_interval(failures, hours) if hours else None
    return RateUpdate(failures, hours, prior_rate, conservative, prior, posterior, *bounds, classical)


def classical_interval(count: int, exposure: float) -> tuple[float, float]:
    """[χ²(0.05, 2x), χ²(0.95, 2x + 2)] / 2t, written as gamma quantiles."""
    return Gamma(count, exposure).bound(0.05) if count else 0.0, Gamma(count + 1, exposure).bound(0.95)
