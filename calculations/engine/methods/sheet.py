"""One subsystem's calculation by a formula method, line by line."""

from collections.abc import Callable

from ..beta_scaling import scaled_betas
from ..model import Element, Group, Node, Sif
from .channels import Channel, alike
from .terms import ZERO, Term, total


class Sheet:
    """`lines` holds each symbol with its expression, in order. `results` holds the subsystem's figures."""

    def __init__(self, sif: Sif, subsystem: Group) -> None:
        self.sif = sif
        self.subsystem = subsystem
        self.lines: dict[str, Term] = {}
        self.results: dict[str, float] = {}
        self.known: dict[tuple[str, str | int], Term] = {}
        members = subsystem.members
        self.one_kind_of_device = all(isinstance(member, Element) for member in members) and (
            len(members) == 1 or (subsystem.redundant and alike(members))
        )

    def symbol(self, symbol: str, node: Node) -> str:
        """With the tag or the group's name in brackets, unless there can be no doubt."""
        if node is self.subsystem or self.one_kind_of_device:
            return symbol
        return f"{symbol}[{node.tag if isinstance(node, Element) else node.name}]"

    def given(self, symbol: str, node: Node, value: float) -> Term:
        return Term(value, self.symbol(symbol, node))

    def let(self, symbol: str, node: Node, term: Term) -> Term:
        """Write a line, and return its symbol for use in later ones."""
        key = symbol, node.tag if isinstance(node, Element) else id(node)
        if key not in self.known:
            name = self.symbol(symbol, node)
            while name in self.lines:  # Two groups may have one name.
                name += "′"
            self.lines[name] = term
            self.known[key] = Term(term.value, name)
        return self.known[key]

    def along(self, symbol: str, node: Node, channel: Channel, each: Callable[[Element], Term]) -> Term:
        """A sum over the elements of a channel, with a line of its own where there are several."""
        if len(channel) == 1:
            return each(channel[0])
        return self.let(symbol, node, total(map(each, channel)))

    def du(self, element: Element) -> Term:
        return self.given("λDU", element, element.lambda_du)

    def dd(self, element: Element) -> Term:
        return self.given("λDD", element, element.lambda_dd_down)

    def mttr(self, element: Element) -> Term:
        return self.given("MTTR", element, element.mttr_h)

    def mrt(self, element: Element) -> Term:
        return self.given("MRT", element, element.mrt_h)

    def interval(self, element: Element) -> Term:
        return self.given("T", element, element.test_interval_h)

    def detected_down(self, element: Element) -> Term:
        return self.dd(element) * self.mttr(element)

    def covered_h(self, element: Element) -> Term:
        """C·T, with the share that partial tests find counted at their interval."""
        interval, coverage = self.interval(element), self.given("C", element, element.test_coverage)
        if not (element.partial_interval_h and element.partial_coverage):
            return interval if element.test_coverage == 1 else coverage * interval
        partial = self.given("Cp", element, element.partial_coverage)
        partial_h = self.given("Tp", element, min(element.partial_interval_h, element.test_interval_h))
        return partial * partial_h + (coverage - partial) * interval

    def uncovered_h(self, element: Element) -> Term:
        """(1 − C)·L. A life under one interval must not make a poorer test look better."""
        life_h = max(min(element.life_h, self.sif.mission_time_h), element.test_interval_h)
        return (1 - self.given("C", element, element.test_coverage)) * self.given("L", element, life_h)

    def hidden_h(self, element: Element) -> Term:
        """H, the interval at which a DU failure is found, averaged over the kinds of test."""
        if known := self.known.get(("H", element.tag)):
            return known
        covered = self.covered_h(element)
        if element.test_coverage < 1:
            return self.let("H", element, covered + self.uncovered_h(element))
        return self.let("H", element, covered) if covered.operands else covered

    def exposure(self, node: Node, channel: Channel) -> Term:
        return self.along("x", node, channel, lambda element: self.du(element) * self.hidden_h(element))

    def bypassed(self, element: Element) -> Term:
        if not element.test_bypass_h:
            return ZERO
        return self.given("t_bypass", element, element.test_bypass_h) / self.interval(element)

    def fixed(self, element: Element) -> Term:
        return self.given("PFD_fixed", element, element.pfd_fixed) if element.pfd_fixed else ZERO

    def beta(self, group: Group) -> Term:
        return self._scaled("β", group, group.beta, scaled_betas(group, self.sif.beta_scaling)[0])

    def beta_d(self, group: Group) -> Term:
        return self._scaled("βD", group, group.beta_d, scaled_betas(group, self.sif.beta_scaling)[1])

    def _scaled(self, symbol: str, group: Group, entered: float, scaled: float) -> Term:
        if scaled == entered:
            return self.given(symbol, group, scaled)
        factor = Term(scaled / entered, f"f_{group.vote}")
        return self.let(symbol, group, factor * self.given(f"{symbol}_entered", group, entered))
