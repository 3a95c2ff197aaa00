"""The highest SIL that fault tolerance, and systematic capability, allow each subsystem."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

from .model import Element, Group, Node, Sif
from .tree.structure import Voting, build_tree

_ROUTE_2H_COVERAGE = 0.6


class Allowance(NamedTuple):
    """Where data are missing the SIL is not assessed, but can be no higher than `at_best`."""

    at_best: int
    assessed: bool

    @property
    def sil(self) -> int | None:
        return self.at_best if self.assessed else None


def lowest(allowances: Iterable[Allowance]) -> Allowance:
    sils, assessed = zip(*allowances, strict=True)
    return Allowance(min(sils), all(assessed))


def systematic_capability(group: Group) -> Allowance:
    """The lowest of the elements. Redundancy earns no step up, which would need proof of independence."""
    known = [e.systematic_capability for e in group.elements if e.systematic_capability]
    return Allowance(min(known, default=4), len(known) == len(group.elements))


def fault_tolerance(group: Group) -> int:
    """One less than the fewest devices whose failure defeats the group."""
    return int(_fewest_failures(group, lambda element: True)) - 1


def architecture(group: Group, sif: Sif) -> Allowance:
    route = sif.architecture_route
    assessed = not any(lacks_data(element, group, route) for element in group.elements)
    if route == "1h":
        return Allowance(_merged(group, _route_1h, best_counts=True), assessed)
    if route == "iec61511_2003":
        sil = _merged(group, lambda element: _edition_2003(element, group), best_counts=False)
        return Allowance(min(sil, 3), assessed)
    if route == "2h" and any(map(lacks_diagnostics, group.elements)):
        return Allowance(0, True)
    tolerance = fault_tolerance(group)
    return Allowance(min(tolerance + 2, 4) if tolerance or sif.low_demand else 1, assessed)


def lacks_data(element: Element, subsystem: Group, route: str) -> bool:
    """Whether the route needs a device type or failure rates that the element does not give."""
    if route == "iec61511":
        return False
    # Failures counted per demand have no rate, so DC and SFF, which leave them out, are only upper bounds.
    unrated = bool(element.pfd_fixed)
    if route == "2h":
        return element.type is None or (
            element.type == "B" and (unrated or diagnostic_coverage(element) is None)
        )
    needs_type = route == "1h" or _role(element, subsystem) == "logic"
    return (needs_type and element.type is None) or unrated or safe_failure_fraction(element) is None


def lacks_diagnostics(element: Element) -> bool:
    coverage = diagnostic_coverage(element)
    return element.type == "B" and coverage is not None and coverage < _ROUTE_2H_COVERAGE


def safe_failure_fraction(element: Element) -> float | None:
    return _share_not_du(element, element.lambda_dd + element.lambda_su + element.lambda_sd)


def diagnostic_coverage(element: Element) -> float | None:
    return _share_not_du(element, element.lambda_dd)


def _share_not_du(element: Element, others: float) -> float | None:
    if element.lambda_du == 0 and (element.pfd_fixed or others == 0):
        return None
    # Rates that make exactly 90% must not fall to 89.999…%.
    return round(others / (others + element.lambda_du), 12)


def _route_1h(element: Element) -> int:
    """The SIL with no fault tolerance, from IEC 61508-2's tables. Missing data are taken at their best."""
    fraction = safe_failure_fraction(element)
    steps = 3 if fraction is None else sum(fraction >= limit for limit in (0.6, 0.9, 0.99))
    return steps if element.type == "B" else min(steps + 1, 3)


def _edition_2003(element: Element, subsystem: Group) -> int:
    """The SIL with no fault tolerance. Missing data are taken at their best."""
    fraction, role = safe_failure_fraction(element), _role(element, subsystem)
    if fraction is None or (role == "logic" and element.type is None):
        return 2
    as_logic, as_field_device = (fraction >= 0.6) + (fraction > 0.9), (fraction >= 0.5) + element.prior_use
    if element.type != "B" or role not in ("logic", None):
        return as_field_device
    return as_logic if role else min(as_logic, as_field_device)


def _role(element: Element, subsystem: Group) -> str | None:
    """That of the innermost group around the element that has one."""
    roles = [g.role for g in subsystem.groups() if g.role and any(e.tag == element.tag for e in g.elements)]
    return roles[-1] if roles else None


def _merged(group: Group, level: Callable[[Element], int], *, best_counts: bool) -> int:
    def merge(node: Node) -> int:
        if isinstance(node, Element):
            return level(node)
        sils, spare = sorted(map(merge, node.members)), node.failures_to_defeat - 1
        sil = sils[spare if best_counts else 0] + spare
        if node.redundant and node.shares_tags:
            sil = min(sil, *(by_weakest_cut(node, ceiling) for ceiling in range(4)))
        return min(sil, 4)

    def by_weakest_cut(node: Group, ceiling: int) -> int:
        """Devices no better than `ceiling` that defeat the group earn one step for each beyond the first."""
        return int(min(ceiling + _fewest_failures(node, lambda element: level(element) <= ceiling) - 1, 4))

    return merge(group)


def _fewest_failures(node: Node, may_fail: Callable[[Element], bool]) -> float:
    if isinstance(node, Element):
        return 1 if may_fail(node) else math.inf
    if not node.shares_tags:
        counts = sorted(_fewest_failures(member, may_fail) for member in node.members)
        return sum(counts[: node.failures_to_defeat])
    tree = build_tree(node, lambda group: Voting(group.failures_to_defeat, 0.0, 0.0))
    return tree.diagram.cheapest_cuts([_fewest_failures(event.node, may_fail) for event in tree.events])[0]
