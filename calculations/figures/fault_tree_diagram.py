"""A fault tree, lying on its side so that it grows down the page: the top event is on the left."""

from typing import NamedTuple

from django.utils.safestring import SafeString

from calculations.documents import Json
from calculations.figures.svg import INK, MUTED, WASH, Label, drawing, element, moved, wire
from sildata.core import display

BOX, STUB, SYMBOL, ROW_GAP = 112, 6, 28, 6
COLUMN = BOX + SYMBOL + 3 * STUB
# Each has its output at the origin, and its inputs on the right.
OR = "M0 0Q10 -13 31 -13Q25 0 31 13Q10 13 0 0Z"
AND = "M28 -13H13A13 13 0 0 0 13 13H28Z"
KEY = "Circle: basic event. k/n: at least k of the n inputs. Figures are mean probabilities over the mission."


class _Branch(NamedTuple):
    svg: str
    width: float
    height: float
    level: float  # of its output


def fault_tree_diagram(tree: Json) -> SafeString:
    """`tree` is what `engine.fault_tree` returns, or any gate within it."""
    whole = _branch(tree, "")
    key = Label.of(KEY, max(whole.width, 420), 10, colour=MUTED)
    svg = whole.svg + key.at(0, whole.height + 8, "start")
    return drawing(
        svg, max(whole.width, key.width), whole.height + key.height + 8, f"Fault tree of {tree['name']}"
    )


def _branch(node: Json, above: str) -> _Branch:
    box, height = _box(node, above)
    if "event" in node:
        circle = element(
            "circle", cx=BOX + STUB + 8, cy=height / 2, r=8, fill="#fff", stroke=INK, stroke_width=1.2
        )
        return _Branch(
            box + wire(f"M{BOX} {height / 2:g}h{STUB}") + circle, BOX + STUB + 16, height, height / 2
        )
    inputs = [_branch(below, node["name"]) for below in node["inputs"]]
    svg, top, levels = "", 0.0, []
    for below in inputs:
        levels.append(top + below.level)
        svg += moved(below.svg, COLUMN, top) + wire(f"M{COLUMN - STUB} {levels[-1]:g}h{STUB}")
        top += below.height + ROW_GAP
    level = (levels[0] + levels[-1]) / 2
    svg += wire(f"M{BOX} {level:g}H{COLUMN - STUB}M{COLUMN - STUB} {levels[0]:g}V{levels[-1]:g}")
    svg += moved(box, 0, level - height / 2) + moved(_gate(node), BOX + STUB, level)
    # A long name can make the box taller than all its inputs.
    shift = max(height / 2 - level, 0)
    return _Branch(
        moved(svg, 0, shift),
        COLUMN + max(below.width for below in inputs),
        shift + max(top - ROW_GAP, level + height / 2),
        shift + level,
    )


def _box(node: Json, above: str) -> tuple[str, float]:
    name, is_gate = node["name"], "gate" in node
    if node.get("event") == "common_cause":
        name = "Common cause" if name == above else f"Common cause in {name}"
    elif is_gate and above and name.startswith(f"{above}, "):
        name = name.removeprefix(f"{above}, ")
        name = name[:1].upper() + name[1:]
    label = Label.of(name, BOX - 8, 10.5, bold=is_gate)
    label += Label.of(display.sci(node["probability"]), BOX, 10, colour=MUTED)
    height = label.height + 6
    box = element("rect", width=BOX, height=height, rx=2, fill=WASH if is_gate else "#fff", stroke=INK)
    return box + label.at(BOX / 2, 2.5), height


def _gate(node: Json) -> str:
    if len(node["inputs"]) == 1:
        return ""
    shape = AND if node["gate"] == "and" else OR
    text = f"{node['k']}/{len(node['inputs'])}" if node["gate"] == "atleast" else node["gate"].upper()
    size = 8.5 if len(text) < 4 else 6.5
    return wire(shape, "#fff") + Label.of(text, COLUMN, size, bold=True).at(15.5, -0.64 * size)
