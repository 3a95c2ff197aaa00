"""The fault tree as plain JSON, to draw from."""

from typing import Any

import numpy as np

from ..diagram import build_diagram
from ..document import parse_sif
from ..methods.time_dependent.diagnostic import nearest_tree
from ..methods.time_dependent.timeline import Timeline
from ..model import Sif
from .moments import moments
from .names import NamedGate, event_name, named_tree


def fault_tree(sif: Sif | dict[str, Any]) -> dict[str, Any]:
    """The top gate. Each probability is that gate's or event's own mean over the mission.

    Raises DocumentError for a bad document, and MethodNotApplicable beyond the time-dependent method.
    """
    if not isinstance(sif, Sif):
        sif = parse_sif(sif)
    sif = nearest_tree(sif)
    timeline = Timeline(sif)
    top = named_tree(sif, timeline.tree)
    gates = tuple(dict.fromkeys(named.gate for named in top.gates()))
    diagram = build_diagram(gates)
    of_events, of_gates = np.zeros(len(timeline.tree.events)), np.zeros(len(gates))
    for q, weights in moments(timeline, len(diagram.branches)):
        values = diagram.probabilities(q)
        of_events += q @ weights
        of_gates += [values[root] @ weights for root in diagram.roots]

    def drawn(node: NamedGate | int) -> dict[str, Any]:
        if isinstance(node, int):
            kind, name = event_name(timeline.tree.events[node])
            return {"event": kind, "name": name, "probability": min(float(of_events[node]), 1.0)}
        return {
            "gate": node.connective,
            "k": node.k,
            "name": node.name,
            "probability": min(float(of_gates[gates.index(node.gate)]), 1.0),
            "inputs": [drawn(below) for below in node.inputs],
        }

    return drawn(top)
