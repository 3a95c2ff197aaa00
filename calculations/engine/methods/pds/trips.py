"""The PDS spurious trip rate: N·λSU for 1ooN, and otherwise the common cause alone."""

import math

from ...model import Element, Node, Sif
from ..channels import require_separate_channels
from .factors import c_moon


def trip_rate(sif: Sif, node: Node) -> float:
    if isinstance(node, Element):
        return node.lambda_su + (node.lambda_dd if node.dd_trips else 0.0)
    if node.trips_on == 0:
        return 0.0
    rates = [trip_rate(sif, member) for member in node.members]
    if node.trips_on == 1:
        return sum(rates)
    require_separate_channels(node)
    if not node.beta_spurious:
        return 0.0
    count = len(rates)
    share = c_moon(sif, node, count - node.trips_on + 1, count) * node.beta_spurious
    return min(share, 1.0) * math.prod(rate ** (1 / count) for rate in rates)
