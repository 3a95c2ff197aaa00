"""Walks a SIF document as it was frozen, without the defaults that the engine fills in."""

from collections.abc import Iterator
from typing import Any

Json = dict[str, Any]


def nodes(members: list[Json]) -> Iterator[Json]:
    for member in members:
        yield member
        yield from nodes(member.get("members", []))


def elements(document: Json) -> dict[str, Json]:
    """Each tag once, in the order of the diagram."""
    return {node["tag"]: node for node in nodes(document["subsystems"]) if "tag" in node}


def named_groups(document: Json) -> dict[str, Json]:
    return {node["name"]: node for node in nodes(document["subsystems"]) if "name" in node}


def members_text(group: Json) -> str:
    """A group's channels as the import table writes them: `A + B, C + D`."""
    return ", ".join(_member_text(member) for member in group["members"])


def _member_text(member: Json) -> str:
    return member.get("tag") or member.get("name") or " + ".join(map(_member_text, member["members"]))
