"""What is left of a SIF's voting while some of its devices are out."""

from collections.abc import Collection

from .model import Element, Group, Node, Sif


def is_defeated(node: Node, out: Collection[str]) -> bool:
    if isinstance(node, Element):
        return node.tag in out
    return _lost(node, out) >= node.failures_to_defeat


def degraded_voting(sif: Sif, out: Collection[str]) -> list[str]:
    """For each subsystem or redundant group that has lost a channel. One that is out cannot trip."""
    sentences = []
    for group in sif.groups:
        if (group.redundant or group in sif.subsystems) and (lost := _lost(group, out)):
            left = "defeated" if is_defeated(group, out) else f"{group.vote.m}oo{len(group.members) - lost}"
            sentences.append(f"{group.name}: {group.vote} → {left}")
    return list(dict.fromkeys(sentences))


def _lost(group: Group, out: Collection[str]) -> int:
    return sum(is_defeated(member, out) for member in group.members)
