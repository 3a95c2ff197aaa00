"""The few SVG shapes that the diagrams are made of."""

from dataclasses import dataclass
from html import escape

from django.utils.safestring import SafeString

from calculations.figures.lettering import is_plain, printable, text_width, wrap
from sildata.core.direction import is_right_to_left

INK, MUTED, RULE, WASH, ACCENT = "#1b2430", "#4d5967", "#aab3bf", "#f4f6f9", "#1a62b8"
LEADING = 1.25
LEFT_OF_ANCHOR = {"start": 0, "middle": 0.5, "end": 1}
# Right-to-left text starts on the right.
MIRRORED = {"start": "end", "middle": "middle", "end": "start"}


def element(name: str, content: str = "", **attributes: str | float) -> str:
    """`content` is markup already."""
    pairs = "".join(
        f' {key.replace("_", "-")}="{escape(value) if isinstance(value, str) else f"{value:.5g}"}"'
        for key, value in attributes.items()
    )
    return f"<{name}{pairs}>{content}</{name}>"


def wire(path: str, fill: str = "none") -> str:
    return element("path", d=path, fill=fill, stroke=INK, stroke_width=1.2)


def moved(content: str, x: float, y: float) -> str:
    return element("g", content, transform=f"translate({x:.5g} {y:.5g})")


def drawing(content: str, width: float, height: float, label: str) -> SafeString:
    return SafeString(
        element(
            "svg",
            content,
            xmlns="http://www.w3.org/2000/svg",
            viewBox=f"-2 -2 {width + 4:.5g} {height + 4:.5g}",
            width=width + 4,
            height=height + 4,
            font_family="Inter, sans-serif",
            role="group",
            aria_label=printable(label),
        )
    )


@dataclass(frozen=True)
class Line:
    text: str
    size: float
    bold: bool
    colour: str
    right_to_left: bool = False


@dataclass(frozen=True)
class Label:
    """Lines of text, one under another."""

    lines: tuple[Line, ...] = ()

    @classmethod
    def of(cls, text: str, width: float, size: float = 12, bold: bool = False, colour: str = INK) -> "Label":
        lines = wrap(text, width, size, bold) if text else []
        return cls(tuple(Line(line, size, bold, colour, is_right_to_left(text)) for line in lines))

    def __add__(self, other: "Label") -> "Label":
        return Label(self.lines + other.lines)

    @property
    def width(self) -> float:
        return max((text_width(line.text, line.size, line.bold) for line in self.lines), default=0)

    @property
    def height(self) -> float:
        return LEADING * sum(line.size for line in self.lines)

    def at(self, x: float, top: float, anchor: str = "middle") -> str:
        drawn = ""
        for line in self.lines:
            # In a PDF an anchored text costs an object of its own, so we place what we can measure.
            if is_plain(line.text):
                shift = LEFT_OF_ANCHOR[anchor] * text_width(line.text, line.size, line.bold)
                placing = {"text_anchor": "start"}
            elif line.right_to_left:
                shift, placing = 0, {"text_anchor": MIRRORED[anchor], "direction": "rtl"}
            else:
                shift, placing = 0, {"text_anchor": anchor, "direction": "ltr"}
            drawn += element(
                "text",
                escape(line.text),
                x=x - shift,
                y=top + line.size,
                font_size=line.size,
                font_weight=600 if line.bold else 400,
                fill=line.colour,
                **placing,
            )
            top += LEADING * line.size
        return drawn
