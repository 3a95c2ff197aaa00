"""The time-dependent model of each basic event, as Open-PSA expressions of the mission time."""

from collections.abc import Callable, Mapping
from xml.etree.ElementTree import Element as Xml

from ..methods.time_dependent.hazards import Hazards
from ..model import Element, Group, Node, elements_of
from ..schedule import Schedule

# An operator and its arguments; a number; or the name of a parameter.
Expression = tuple | float | str
# Makes a parameter with this label and value, and gives its name.
Define = Callable[[str, Expression], str]

TIME = ("system-mission-time",)


def as_xml(expression: Expression) -> Xml:
    if isinstance(expression, str):
        return Xml("parameter", name=expression)
    if not isinstance(expression, tuple):
        return Xml("float", value=repr(float(expression)))
    operator, *arguments = expression
    if operator in ("add", "min", "max") and len(arguments) == 1:
        return as_xml(arguments[0])
    xml = Xml(operator)
    xml.extend(map(as_xml, arguments))
    return xml


def age_h(schedule: Schedule, mission_time_h: float) -> Expression:
    """The effective age. At the very moment of a test it is still the age before the test."""
    renewed = _since(schedule.life_h, schedule.life_h) if schedule.life_h < mission_time_h else TIME
    proved = _since(schedule.first_test_h, schedule.test_interval_h)
    if renewed is not TIME:
        proved = ("min", proved, renewed)
    terms = [
        (schedule.test_coverage - schedule.partial_coverage, proved),
        (1 - schedule.test_coverage, renewed),
    ]
    if period_h := schedule.partial_interval_h:
        terms.append((schedule.partial_coverage, ("min", _since(period_h, period_h), proved)))
    return ("add", *(time if share == 1 else ("mul", share, time) for share, time in terms if share))


def probability(hazards: Hazards, number: int, ages: Mapping[Schedule, str], define: Define) -> Expression:
    """1 − exp(−H), or 1 during a bypass."""
    node, share, _ = hazards.events[number]
    rate, constant = float(hazards.rate[number, 0]), float(hazards.constant[number, 0])
    if isinstance(node, Group) and not _cleared_by_any_test(node, ages):
        rates = {element.tag: float(hazards.terms(number, element)[0, 0]) for element in node.elements}
        hidden: Expression = ("mul", share, _hidden_hazard(node, rates, ages, define))
    else:
        hidden = ("mul", rate, ("min", *_ages(node, ages)))
    # A tool that checks ranges by interval arithmetic cannot see that an age is never negative.
    failed = ("exponential", 1.0, ("max", 0.0, ("add", hidden, constant)))
    if isinstance(node, Element) and node.test_bypass_h:
        start_h = node.first_test_h - node.test_bypass_h
        in_window = ("leq", _since(start_h, node.test_interval_h), node.test_bypass_h)
        return ("ite", ("and", ("gt", TIME, start_h), in_window), 1.0, failed)
    return failed


def _since(first_h: float, period_h: float) -> Expression:
    """The time since the last of a series of events, or since the start."""
    passed = ("ceil", ("div", ("sub", TIME, first_h), period_h))
    last_h = ("add", first_h - period_h, ("mul", passed, period_h))
    return ("sub", TIME, ("ite", ("gt", TIME, first_h), last_h, 0.0))


def _ages(node: Node, ages: Mapping[Schedule, str]) -> list[str]:
    return list(dict.fromkeys(ages[Schedule.of(element)] for element in elements_of(node)))


def _cleared_by_any_test(group: Group, ages: Mapping[Schedule, str]) -> bool:
    """Whether the common cause is as old as the youngest channel."""
    if len(_ages(group, ages)) == 1:
        return True
    return group.vote.m == 1 and all(len(_ages(member, ages)) == 1 for member in group.members)


def _hidden_hazard(
    group: Group, rates: Mapping[str, float], ages: Mapping[Schedule, str], define: Define
) -> Expression:
    """∫Λ(s)ds: for each age, the step up from the next lower one, times the rate still hidden there."""
    own = _ages(group, ages)

    def term(index: int, age: str) -> Expression:
        # Of equal ages the first takes the step, and the others a step of nothing.
        lower = (
            ("ite", ("leq" if position < index else "lt", other, age), other, 0.0)
            for position, other in enumerate(own)
            if other != age
        )
        rate = _combined(
            group, lambda e: ("ite", ("geq", ages[Schedule.of(e)], age), rates[e.tag], 0.0), define
        )
        return ("mul", ("sub", age, ("max", 0.0, *lower)), rate)

    return ("add", *(term(index, age) for index, age in enumerate(own)))


def _combined(node: Node, value: Callable[[Element], Expression], define: Define) -> Expression:
    """The sum along a chain, and across redundant channels the geometric mean of the k largest."""
    if isinstance(node, Element):
        return value(node)
    parts = [_combined(member, value, define) for member in node.members]
    if not node.redundant:
        return ("add", *parts)
    count = node.failures_to_defeat
    if count < len(parts):
        names = [define(f"Hidden rate in a channel of {node.name}", part) for part in parts]
        parts = [("ite", ("lt", _rank(name, names), count), name, 1.0) for name in names]
    return ("mul", *(("pow", part, 1 / count) for part in parts))


def _rank(name: str, names: list[str]) -> Expression:
    """How many of the others are larger; of equal ones, the earlier. The format cannot sort."""
    index = names.index(name)
    ahead = (("geq" if place < index else "gt", other, name) for place, other in enumerate(names))
    return ("add", *(("ite", test, 1.0, 0.0) for test in ahead if test[1] != name))
