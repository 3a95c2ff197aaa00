"""Keeps the samples of the time-dependent model from flattering a SIF that another method judges.

The other methods need like channels, which independent draws do not leave, so they cannot be sampled.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..errors import MethodNotApplicable
from ..methods.base import Method
from ..model import Element, Group, Sif
from ..schedule import Array

_TINY = 1e-300


def raised(
    sif: Sif, method: Method, measure: str, anchors: Sequence[Mapping[str, float]], values: Array
) -> tuple[Array, float]:
    """The values raised to the method's, never lowered; and the factor on the first.

    The first values are those of the anchors, sets of λDU by tag at which the method is evaluated too.
    Between the anchors the factor is interpolated, and beyond them it is held.
    """
    logs = np.log(np.maximum(values, _TINY))
    gaps = {}
    for rates, ours in zip(anchors, logs.tolist(), strict=False):
        changed = replace(sif, subsystems=tuple(_with_rates(group, rates) for group in sif.subsystems))
        # Like channels with unlike spreads are alike only at their stated rates.
        with suppress(MethodNotApplicable):
            if theirs := getattr(method.evaluate(changed).total, measure):
                gaps[ours] = max(np.log(theirs) - ours, 0.0)
    if not gaps:
        return values, 1.0
    gap = np.interp(logs, *np.array(sorted(gaps.items())).T)
    return np.where(gap > 0, np.exp(np.minimum(logs + gap, 0.0)), values), float(np.exp(gap[0]))


def _with_rates(group: Group, rates: Mapping[str, float]) -> Group:
    members = (
        replace(member, lambda_du=rates[member.tag])
        if isinstance(member, Element)
        else _with_rates(member, rates)
        for member in group.members
    )
    return replace(group, members=tuple(members))
