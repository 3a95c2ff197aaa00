"""A SIF's time-dependent model in the Open-PSA Model Exchange Format, for a check in another tool."""

import re
import unicodedata
from functools import cache
from itertools import count
from typing import Any
from xml.etree.ElementTree import Element as Xml
from xml.etree.ElementTree import SubElement, indent, tostring

from ..document import parse_sif
from ..errors import MethodNotApplicable
from ..methods.time_dependent.hazards import Hazards
from ..model import Sif
from ..wording import listed
from .mef_expressions import Expression, age_h, as_xml, probability
from .names import NamedGate, event_name, named_tree
from .structure import dangerous_tree

_LONGEST_NAME = 60


def open_psa(sif: Sif | dict[str, Any]) -> str:
    """One fault tree, with one basic event for each tag and common cause. Labels hold the original names.

    Raises DocumentError for a bad document, and MethodNotApplicable for what the format cannot express.
    """
    if not isinstance(sif, Sif):
        sif = parse_sif(sif)
    if diagnostic := listed(group.name for group in sif.groups if group.vote.diagnostic):
        raise MethodNotApplicable(
            f"An Open-PSA fault tree cannot express the switch-over of a 1oo2D group, as in {diagnostic}."
        )
    tree, writer = dangerous_tree(sif), _Writer(sif)
    labels = [
        name if kind == "tag" else f"Common cause in {name}" for kind, name in map(event_name, tree.events)
    ]
    events = [writer.define("basic-event", label) for label in labels]
    writer.gate(named_tree(sif, tree), events)
    hazards, ages = Hazards(tree), {}
    for tag, schedule in hazards.schedules.items():
        if schedule not in ages:
            ages[schedule] = writer.parameter(f"Effective age of {tag}", age_h(schedule, sif.mission_time_h))
    for number, event in enumerate(events):
        event.append(as_xml(probability(hazards, number, ages, writer.parameter)))
    indent(writer.model)
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f"<!-- The format holds no mission time: set it to {sif.mission_time_h:.12g} h in the tool. -->\n"
        f"{tostring(writer.model, encoding='unicode')}\n"
    )


class _Writer:
    def __init__(self, sif: Sif) -> None:
        self.taken: set[str] = set()
        self.model = Xml("opsa-mef")
        self.tree = SubElement(self.model, "define-fault-tree", name=_identifier(sif.name))
        _label(self.tree, sif.name)
        attributes = SubElement(self.tree, "attributes")
        SubElement(attributes, "attribute", name="mission_time_h", value=f"{sif.mission_time_h:.12g}")
        SubElement(attributes, "attribute", name="method", value="time_dependent")

    def define(self, kind: str, label: str) -> Xml:
        """Private to the tree, so that the files of several SIFs load together."""
        name = stem = _identifier(label)
        numbers = count(2)
        # Some tools take no notice of case.
        while name.lower() in self.taken:
            name = f"{stem}_{next(numbers)}"
        self.taken.add(name.lower())
        definition = SubElement(self.tree, f"define-{kind}", name=name, role="private")
        _label(definition, label)
        return definition

    def parameter(self, label: str, value: Expression) -> str:
        definition = self.define("parameter", label)
        definition.append(as_xml(value))
        return definition.attrib["name"]

    def gate(self, gate: NamedGate, events: list[Xml]) -> Xml:
        inputs = [events[each] if isinstance(each, int) else self.gate(each, events) for each in gate.inputs]
        below = [_events(each) for each in gate.inputs]
        if gate.connective == "atleast" and len(set().union(*below)) < sum(map(len, below)):
            return self.spelled_out(gate, inputs)
        return self.formula(gate.name, gate.connective, inputs, gate.k)

    def formula(self, label: str, connective: str, inputs: list[Xml], k: int = 0) -> Xml:
        definition = formula = self.define("gate", label)
        # The format allows neither an input named twice nor a connective with one input.
        inputs = list(dict.fromkeys(inputs))
        if len(inputs) > 1:
            formula = SubElement(definition, connective, {"min": str(k)} if connective == "atleast" else {})
        for each in inputs:
            SubElement(formula, each.tag.removeprefix("define-"), name=each.attrib["name"])
        return definition

    def spelled_out(self, gate: NamedGate, inputs: list[Xml]) -> Xml:
        """A vote in `and` and `or`. SCRAM 0.16.2 loses cut sets where a vote's inputs reduce to one event."""

        @cache
        def at_least(k: int, first: int) -> Xml:
            rest = inputs[first:]
            label = f"{gate.name}, {k} of the last {len(rest)}" if first else gate.name
            if k in (1, len(rest)):
                return self.formula(label, "or" if k == 1 else "and", rest)
            with_it = self.formula(f"{label}, with the first", "and", [rest[0], at_least(k - 1, first + 1)])
            return self.formula(label, "or", [with_it, at_least(k, first + 1)])

        return at_least(gate.k, 0)


def _events(node: NamedGate | int) -> set[int]:
    return {node} if isinstance(node, int) else set().union(*map(_events, node.inputs))


def _identifier(text: str) -> str:
    """ASCII letters, digits, underscores and single inner hyphens, starting with a letter."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()[:_LONGEST_NAME]
    name = re.sub(r"[^A-Za-z0-9-]+|-{2,}", "_", plain).strip("-_")
    return name if name[:1].isalpha() else f"X_{name}".rstrip("_")


def _label(parent: Xml, text: str) -> None:
    """XML can hold no control characters."""
    SubElement(parent, "label").text = "".join(each if each.isprintable() else "\ufffd" for each in text)
