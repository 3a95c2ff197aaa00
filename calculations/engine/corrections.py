"""What an earlier engine version gave, and why today's differs: this tells a correction from tampering.

Only for checking what was stored or issued. Nothing new may be calculated with the old rules.
"""

import math
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from typing import Any

from .analysis import calculate
from .document import parse_sif
from .methods import DEFAULT_METHOD, get_method
from .methods.pds.trips import trip_rate as pds_trip_rate
from .methods.time_dependent import groups_with_fixed_pfd_as_rate
from .methods.time_dependent.diagnostic import nearest_tree
from .model import Element, Group, Node, Sif
from .old_rules import OldRules, using
from .result import ENGINE_VERSION
from .schedule import Schedule
from .spurious_trips import common_cause_of_trips, voted_trips
from .verdict import target_is_of_wrong_kind
from .wording import about

_RULES = {
    "1.5": OldRules(
        mean_of_all_channels=True,
        fixed_pfd_apart=True,
        below_fewest_channels=True,
        mean_of_voted_trips=True,
        any_limit_passes=True,
        last_bit_decides=True,
    ),
    ENGINE_VERSION: OldRules(),
}


class UnknownEngine(LookupError):
    """An engine version whose results this one cannot reproduce."""


def can_reproduce(engine_version: object) -> bool:
    return isinstance(engine_version, str) and engine_version in _RULES


def calculate_as(
    engine_version: str, document: dict[str, Any], method: str, *, samples: int = 0
) -> dict[str, Any]:
    """`calculate(...).as_dict()` of that version, to within rounding in the last digits, without warnings.

    A verdict under Route 2H depends on `samples`. Raises UnknownEngine, and what `calculate` raises.
    """
    with using(_rules_of(engine_version)):
        result = calculate(document, method, samples=samples).as_dict()
    del result["warnings"]
    return result | {"engine_version": engine_version}


def corrections_since(engine_version: str, document: dict[str, Any], method: str) -> list[str]:
    """A sentence for each later correction that can move this SIF's figures or verdict.

    Raises UnknownEngine, and for a SIF that cannot be calculated it may raise what `calculate` does.
    """
    rules, sif = _rules_of(engine_version), parse_sif(document)
    if not any(rules):
        return []
    sentences = [
        *about(
            (group.name for group in _with_unlike_channels(sif, method)),
            "A better or more often tested channel of {} no longer hides the common cause of the others.",
        ),
        *about(
            (group.name for group in sif.groups if _formula_differs(sif, group, method, rules)),
            "The formula for {} no longer gives a better figure than for its worst channels alone.",
        ),
        *about(
            (group.name for group in groups_with_fixed_pfd_as_rate(sif)),
            "The common cause of {} now counts a fixed PFD together with the failure rates beside it.",
        ),
        *about(
            (g.name for g in voted_trips(sif) if g.beta_spurious and _trips_differ(sif, g, method, rules)),
            "The common cause of spurious trips in {} now comes from the channels that trip most often.",
        ),
        *about(
            (e.record or e.tag for e in sif.elements if e.uncertainty and e.uncertainty.failures is not None),
            "The 70% bound of {} now follows from the count of failures, and is higher.",
        ),
    ]
    if target_is_of_wrong_kind(sif):
        own, other = ("PFDavg", "PFH") if sif.low_demand else ("PFH", "PFDavg")
        sentences.append(f"A limit on {other} alone no longer gives a pass: this SIF is judged on {own}.")
    if _last_bit_decided(sif, method):
        sentences.append("A figure lies exactly on a limit, and rounding no longer decides on which side.")
    return sentences


def _rules_of(engine_version: str) -> OldRules:
    if not can_reproduce(engine_version):
        raise UnknownEngine(
            f"Engine {ENGINE_VERSION} cannot reproduce the results of engine {engine_version}."
        )
    return _RULES[engine_version]


def _differs(rules: OldRules, figures: Callable[[], tuple[float, ...]]) -> bool:
    with using(rules):
        before = figures()
    return not all(math.isclose(old, new, rel_tol=1e-12) for old, new in zip(before, figures(), strict=True))


def _last_bit_decided(sif: Sif, method: str) -> bool:
    def outcome() -> object:
        result = calculate(sif, method)
        return result.sil, [check.met for check in result.checks]

    with using(OldRules(last_bit_decides=True)):
        before = outcome()
    return before != outcome()


def _formula_differs(sif: Sif, group: Group, method: str, rules: OldRules) -> bool:
    if method not in ("isa_tr84", "split_coverage") or not group.redundant:
        return False
    alone = replace(sif, subsystems=(group,), mode="low_demand")
    return _differs(rules, lambda: (get_method(method).evaluate(alone).total.pfd_avg,))


def _trips_differ(sif: Sif, group: Group, method: str, rules: OldRules) -> bool:
    if method == "pds":
        return _differs(rules, lambda: (pds_trip_rate(sif, group),))
    return _differs(rules, lambda: common_cause_of_trips(sif, group))


def _with_unlike_channels(sif: Sif, method: str) -> list[Group]:
    """The groups whose common cause in the time-dependent model leaves out a better channel."""
    # Route 2H is judged on samples, which are those of that model under every method.
    sampled = sif.architecture_route == "2h"
    if method != DEFAULT_METHOD and not sampled:
        return []
    return [
        group
        for group in _under_common_cause(nearest_tree(sif).root)
        if 1 < group.failures_to_defeat < len(group.members)
        and len({_kind(member, sampled) for member in group.members}) > 1
    ]


def _under_common_cause(group: Group) -> Iterator[Group]:
    if group.redundant and (group.beta or group.beta_d):
        yield from group.groups()
        return
    for member in group.members:
        if isinstance(member, Group):
            yield from _under_common_cause(member)


def _kind(node: Node, sampled: bool) -> Hashable:
    """Equal for channels that add the same to a common cause."""
    if not isinstance(node, Element):
        kinds = [_kind(member, sampled) for member in node.members]
        return kinds[0] if len(kinds) == 1 else (node.failures_to_defeat, *sorted(kinds, key=repr))
    schedule = Schedule.of(node)._replace(test_bypass_h=0.0)
    draw = (node.record or node.tag, node.uncertainty) if sampled else None
    return node.lambda_du, node.lambda_dd_down, node.mttr_h, node.mrt_h, node.pfd_fixed, schedule, draw
