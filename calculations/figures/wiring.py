"""Lays pieces of a block diagram out in series and in parallel."""

from dataclasses import dataclass

from calculations.figures.svg import RULE, Label, element, moved, wire

GAP = 14
CHANNEL_GAP = 8
PADDING = 10


@dataclass(frozen=True)
class Piece:
    """The wire enters on the left edge at height `enter`, and leaves on the right edge at `leave`."""

    svg: str
    width: float
    height: float
    enter: float
    leave: float
    caption: Label | None = None  # where there is one, `series` draws a frame round the piece

    @property
    def outer_width(self) -> float:
        return max(self.width, self.caption.width) + 2 * PADDING if self.caption else self.width


def series(pieces: list[Piece], room: float, fill: str = "#fff") -> Piece:
    """Left to right; what does not fit in `room` goes on in another row."""
    rows: list[list[Piece]] = [[]]
    for piece in pieces:
        if (
            rows[-1]
            and sum(other.outer_width + GAP for other in rows[-1]) + piece.outer_width > room - 2 * GAP
        ):
            rows.append([])
        rows[-1].append(piece)
    drawn = [_row(row, fill) for row in rows]
    return drawn[0] if len(drawn) == 1 else _stack(drawn)


def parallel(channels: list[Piece]) -> Piece:
    inner = max(channel.width for channel in channels)
    width = inner + 2 * GAP
    svg, top, enters, leaves = "", 0.0, [], []
    for channel in channels:
        left = (width - channel.width) / 2
        enters.append(top + channel.enter)
        leaves.append(top + channel.leave)
        svg += wire(f"M0 {enters[-1]:g}H{left:g}M{left + channel.width:g} {leaves[-1]:g}H{width:g}")
        svg += moved(channel.svg, left, top)
        top += channel.height + CHANNEL_GAP
    svg += wire(f"M0 {enters[0]:g}V{enters[-1]:g}M{width:g} {leaves[0]:g}V{leaves[-1]:g}")
    middle = (leaves[0] + enters[-1]) / 2
    return Piece(svg, width, top - CHANNEL_GAP, middle, middle)


def _row(pieces: list[Piece], fill: str) -> Piece:
    """The wire runs level from piece to piece, and all frames are equally tall."""
    tops, level = [], 0.0
    for piece in pieces:
        tops.append(level - piece.enter)
        level += piece.leave - piece.enter
    head = max((piece.caption.height + 2 * PADDING for piece in pieces if piece.caption), default=0)
    enter = head - min(tops)
    height = enter + max(top + piece.height for top, piece in zip(tops, pieces, strict=True))
    height += PADDING if head else 0
    svg, left = "", 0.0
    for top, piece in zip(tops, pieces, strict=True):
        outer, y = piece.outer_width, enter + top
        x = left + (outer - piece.width) / 2
        if piece.caption:
            svg += element("rect", x=left, width=outer, height=height, rx=5, fill=fill, stroke=RULE)
            svg += piece.caption.at(left + outer / 2, PADDING - 2)
        svg += wire(
            f"M{max(left - GAP, 0):g} {y + piece.enter:g}H{x:g}"
            f"M{x + piece.width:g} {y + piece.leave:g}H{left + outer:g}"
        )
        svg += moved(piece.svg, x, y)
        left += outer + GAP
    return Piece(svg, left - GAP, height, enter, enter + level)


def _stack(rows: list[Piece]) -> Piece:
    width = max(row.width for row in rows) + 2 * GAP
    svg, top = wire(f"M0 {rows[0].enter:g}H{GAP}"), 0.0
    for row, following in zip(rows, [*rows[1:], None], strict=True):
        svg += moved(row.svg, GAP, top)
        start = f"M{GAP + row.width:g} {top + row.leave:g}"
        top += row.height
        if following:
            back = f"h{GAP / 2}V{top + CHANNEL_GAP:g}H{GAP / 2}"
            top += 2 * CHANNEL_GAP
            svg += wire(f"{start}{back}V{top + following.enter:g}H{GAP}")
        else:
            svg += wire(f"{start}H{width:g}")
    return Piece(svg, width, top, rows[0].enter, top - rows[-1].height + rows[-1].leave)
