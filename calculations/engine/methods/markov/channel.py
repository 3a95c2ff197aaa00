"""A block's data, reduced to the rates and dates of one channel."""

from typing import NamedTuple

from ...beta_scaling import scaled_betas
from ...errors import MethodNotApplicable
from ...limits import MIN_DURATION_H
from ...model import Element, Node, Sif, elements_of
from ...schedule import Schedule
from ..channels import block_of, refuse_fixed_pfd
from .states import Condition


class Failure(NamedTuple):
    """The condition that it leads to, its rate in each channel alone, and its rate in all at once."""

    condition: Condition
    own: float
    common: float


class Model(NamedTuple):
    channels: int
    needed: int
    failures: tuple[Failure, ...]
    mttr_h: float
    mrt_h: float
    pfd_fixed: float
    schedule: Schedule


def model_of(part: Node, sif: Sif) -> Model:
    group, channel = block_of(part)
    beta, beta_d = scaled_betas(group, sif.beta_scaling) if group else (0.0, 0.0)
    diagnostic = bool(group and group.vote.diagnostic)
    if group:
        refuse_fixed_pfd(group)
    hidden = {
        Condition.HIDDEN_UNTIL_PARTIAL_TEST: sum(e.lambda_du * e.partial_coverage for e in channel),
        Condition.HIDDEN_UNTIL_PROOF_TEST: sum(
            e.lambda_du * (e.test_coverage - e.partial_coverage) for e in channel
        ),
        Condition.HIDDEN_UNTIL_RENEWAL: sum(e.lambda_du * (1 - e.test_coverage) for e in channel),
    }
    out = [e.lambda_dd_down + (e.lambda_sd if diagnostic else 0.0) for e in channel]
    dd = sum(e.lambda_dd_down for e in channel)
    not_switched = (1 - group.comparison_efficiency) * dd if group and diagnostic else 0.0
    failures = (
        Failure(Condition.DETECTED, max(sum(out) - beta_d * dd - not_switched, 0.0), beta_d * dd),
        Failure(Condition.NOT_SWITCHED_OVER, not_switched, 0.0),
        *(Failure(condition, (1 - beta) * rate, beta * rate) for condition, rate in hidden.items()),
    )
    count = len(group.members) if group else 1
    return Model(
        channels=count,
        needed=count - group.failures_to_defeat + 1 if group else 1,
        failures=tuple(failure for failure in failures if failure.own or failure.common),
        mttr_h=max(_mean([e.mttr_h for e in channel], out), MIN_DURATION_H),
        mrt_h=_mean([e.mrt_h for e in channel], [e.lambda_du for e in channel]),
        pfd_fixed=channel[0].pfd_fixed,
        schedule=_schedule(part),
    )


def _mean(times_h: list[float], rates: list[float]) -> float:
    if len(set(times_h)) == 1 or not any(rates):
        return times_h[0]
    return sum(time_h * rate for time_h, rate in zip(times_h, rates, strict=True)) / sum(rates)


def _schedule(part: Node) -> Schedule:
    if isinstance(part, Element):
        return Schedule.of(part)
    elements = elements_of(part)
    partial = {e.partial_interval_h for e in elements if e.partial_coverage}
    if len(partial) > 1 or len({(e.test_interval_h, e.life_h) for e in elements}) > 1:
        raise MethodNotApplicable(
            f"The devices in each channel of {part.name} are tested or overhauled at different intervals; "
            "the Markov model tests a channel as a whole."
        )
    schedule = Schedule.of(elements[0])._replace(
        partial_interval_h=partial.pop() if partial else None,
        test_bypass_h=max(e.test_bypass_h for e in elements),
    )
    firsts_h = {e.first_test_h for e in elements}
    if len(firsts_h) == 1:
        return schedule
    if schedule.test_bypass_h or max(firsts_h) > schedule.test_interval_h:
        raise MethodNotApplicable(
            f"The channels of {part.name} are bypassed, or first tested late, on different dates; "
            "the Markov model tests them together."
        )
    return schedule._replace(first_test_h=schedule.test_interval_h)
