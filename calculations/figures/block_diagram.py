"""A SIF's reliability block diagram."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from django.utils.safestring import SafeString

from calculations import documents
from calculations.documents import Json
from calculations.engine import parse_vote
from calculations.figures.svg import ACCENT, INK, MUTED, WASH, Label, drawing, element, moved, wire
from calculations.figures.wiring import GAP, PADDING, Piece, parallel, series
from sildata.core import display

ROOM = 980
TAG_ROOM = 170
# What a voted group adds to its channels' width: the rails, the voter and the common-cause block.
VOTING_ROOM = 170


def block_diagram(
    document: Json, result: Json | None = None, tag_urls: Mapping[str, str] | None = None, room: float = ROOM
) -> SafeString:
    """With a result, each subsystem shows its figure. `tag_urls` makes tags into links."""
    drawer = _Drawer(document, tag_urls or {})
    subsystems = []
    for index, group in enumerate(document["subsystems"]):
        figure = _figure(result, index) if result else ""
        name = group.get("name") or f"Subsystem {index + 1}"
        subsystems.append(drawer.captioned(group, name, figure, room - 4 * GAP, 13))
    whole = series(subsystems, room - 2 * GAP, WASH)
    width = whole.width + 2 * GAP
    svg = moved(whole.svg, GAP, 0) + wire(
        f"M3 {whole.enter:g}H{GAP}M{width - GAP:g} {whole.leave:g}h{GAP - 3}"
    )
    svg += element("circle", cx=3, cy=whole.enter, r=3, fill=INK)
    svg += element("circle", cx=width - 3, cy=whole.leave, r=3, fill=INK)
    key = Label.of(drawer.key(), width - 2 * GAP, 10.5, colour=MUTED)
    height = whole.height + (key.height + 8 if key.lines else 0)
    svg += key.at(GAP, whole.height + 8, "start")
    return drawing(svg, width, height, f"Reliability block diagram of {document['name']}")


def _figure(result: Json, index: int) -> str:
    part = result["subsystems"][index]
    if result["mode"] == "low_demand":
        return f"PFDavg {display.sci(part['pfd_avg'])}"
    return "" if part["pfh"] is None else f"PFH {display.sci(part['pfh'])} /h"


class _Drawer:
    def __init__(self, document: Json, tag_urls: Mapping[str, str]) -> None:
        nodes = list(documents.nodes(document["subsystems"]))
        uses = Counter(node["tag"] for node in nodes if "tag" in node)
        self.shared = {tag for tag, count in uses.items() if count > 1}
        self.has_common_cause = any(map(_common_cause, nodes))
        self.tag_urls = tag_urls

    def key(self) -> str:
        common_cause = "CCF: common-cause failure, with β as entered. " * self.has_common_cause
        return common_cause + "Double outline: one device, used in more than one place." * bool(self.shared)

    def captioned(self, group: Json, name: str, figure: str, room: float, size: float) -> Piece:
        body = self.group(group, room - 2 * PADDING)
        width = max(body.width, TAG_ROOM)
        details = " · ".join(filter(None, (group["vote"], figure)))
        caption = Label.of(name, width, size, bold=True) + Label.of(details, width, size - 1.5, colour=MUTED)
        return replace(body, caption=caption)

    def member(self, node: Json, room: float) -> Piece:
        if "tag" in node:
            return self.tag(node["tag"])
        if node.get("name"):
            return self.captioned(node, node["name"], "", room, 11.5)
        return self.group(node, room)

    def group(self, group: Json, room: float) -> Piece:
        members = group["members"]
        if group["vote"] == "series" or len(members) == 1:
            parts = [self.member(member, room - 2 * GAP) for member in members]
        else:
            inner = room - VOTING_ROOM
            channels = parallel([series([self.member(member, inner)], inner) for member in members])
            parts = [channels, _voter(group["vote"])]
        if share := _common_cause(group):
            label = Label.of("CCF", TAG_ROOM, 10.5, bold=True) + Label.of(share, TAG_ROOM, 10.5)
            parts.append(_block(label, 44, fill="#e3e7ed", stroke_dasharray="4 2"))
        voted = len(members) > 1 and group["vote"] != "series"
        return series(parts, float("inf") if voted else room)

    def tag(self, tag: str) -> Piece:
        url = self.tag_urls.get(tag)
        piece = _block(Label.of(tag, TAG_ROOM, colour=ACCENT if url else INK), 76, fill="#fff")
        svg = piece.svg
        if tag in self.shared:
            size = {"width": piece.width - 5, "height": piece.height - 5}
            svg += element("rect", "", x=2.5, y=2.5, **size, fill="none", stroke=INK, stroke_width=0.8)
        return replace(piece, svg=element("a", svg, href=url) if url else svg)


def _common_cause(group: Json) -> str:
    """Empty for a group with no redundancy, where β has no effect."""
    vote = parse_vote(group.get("vote", "series"))
    if vote.m == vote.n:
        return ""
    if group.get("beta"):
        return f"β {display.percent(group['beta'])}"
    return f"βD {display.percent(group['beta_d'])}" if group.get("beta_d") else ""


def _block(label: Label, least_width: float, **look: str) -> Piece:
    width, height = max(label.width + 16, least_width), label.height + 13
    box = element("rect", "", width=width, height=height, rx=2, stroke=INK, stroke_width=1.2, **look)
    return Piece(box + label.at(width / 2, 6), width, height, height / 2, height / 2)


def _voter(vote: str) -> Piece:
    label = Label.of(vote, TAG_ROOM, 10.5, bold=True)
    radius = label.width / 2 + 5
    circle = element("circle", cx=radius, cy=radius, r=radius, fill="#fff", stroke=INK, stroke_width=1.2)
    return Piece(circle + label.at(radius, radius - 7), 2 * radius, 2 * radius, radius, radius)
