"""The PDS spurious trip rate: N·λSU for 1ooN, and otherwise the common cause alone."""

from ...model import Element, Node, Sif
from ...old_rules import old_rules
from ...spurious_trips import channel_rate, geometric_mean
from ..channels import require_separate_channels
from .factors import c_moon


def trip_rate(sif: Sif, node: Node) -> float:
    if isinstance(node, Element):
        return _own_rate(node)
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
    common = geometric_mean(rates) if old_rules().mean_of_voted_trips else channel_rate(node, _own_rate)
    return min(share, 1.0) * common


def _own_rate(element: Element) -> float:
    return element.lambda_su + (element.lambda_dd if element.dd_trips else 0.0)
