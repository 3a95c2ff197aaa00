"""What the plots share. Matplotlib is imported only when one is drawn."""

import io
import math
import threading
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any

from calculations.documents import Json
from calculations.engine.bands import PFD_LIMITS, PFH_LIMITS
from calculations.figures.lettering import REGULAR, is_plain, text_width
from calculations.figures.svg import INK, LEADING, MUTED, RULE, Label, Line, element
from sildata.core.direction import is_right_to_left

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure
    from matplotlib.text import Text

WIDTH_IN, POINTS_PER_INCH, FONT_SIZE = 7.4, 72, 8.5
LIMIT = "#a32020"
BAND_LIMITS = {"pfd_avg": PFD_LIMITS, "pfh": PFH_LIMITS}
STYLE: dict[Any, Any] = {
    "font.family": ["Inter", "DejaVu Sans"],
    "font.size": FONT_SIZE,
    "text.color": INK,
    "text.parse_math": False,  # a $ in a record's code is a $
    "axes.edgecolor": RULE,
    "axes.labelcolor": MUTED,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "legend.frameon": False,
    "svg.hashsalt": "sildata",  # the same run gives the same bytes
}

# Matplotlib's settings and fonts belong to the whole process.
_lock = threading.Lock()


@cache
def _add_font() -> None:
    from matplotlib.font_manager import fontManager

    fontManager.addfont(REGULAR)


def plot(
    draw: Callable[["Axes"], None],
    height_in: float,
    outlined: bool = True,
    left: float = 0.09,
    legend_lines: int = 1,
) -> str:
    """`left` is the share of the width kept for the y axis's labels. The legend goes under the plot."""
    with _lock:
        from matplotlib import style
        from matplotlib.figure import Figure

        _add_font()
        with style.context(["default", STYLE, {"svg.fonttype": "path" if outlined else "none"}]):
            extra = (legend_lines - 1) * LEADING * FONT_SIZE / POINTS_PER_INCH
            height_in += extra
            figure = Figure((WIDTH_IN, height_in), dpi=POINTS_PER_INCH)
            bottom = (0.72 + extra) / height_in
            draw(figure.add_axes((left, bottom, 0.93 - left, 1 - bottom - 0.2 / height_in)))
            figure.legend(loc="lower center", ncols=4, handlelength=2.8, borderaxespad=0)
            svg, hidden = io.StringIO(), _hide_other_scripts(figure)
            figure.savefig(svg, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
            labels = "".join(_as_text(artist, words, height_in) for artist, words in hidden)
    text = svg.getvalue()
    labels = labels and element("g", labels, font_family="Inter, sans-serif")
    return f"{text[text.index('<svg') : text.rindex('</svg>')]}{labels}</svg>"


def _hide_other_scripts(figure: "Figure") -> "list[tuple[Text, str]]":
    """Matplotlib knows only our font. Names in other scripts keep their place, and are added as SVG text."""
    from matplotlib.text import Text

    texts = [(artist, artist.get_text()) for artist in dict.fromkeys(figure.findobj(Text))]
    hidden = [(artist, words) for artist, words in texts if not is_plain(words.replace("\n", ""))]
    for artist, words in hidden:
        widths = (text_width(line, 1) / text_width("n", 1) for line in words.split("\n"))
        artist.set(text="\n".join("n" * math.ceil(width) for width in widths), alpha=0)
    return hidden


def _as_text(artist: "Text", words: str, height_in: float) -> str:
    box = artist.get_window_extent()
    label = Label(
        tuple(Line(line, FONT_SIZE, False, INK, is_right_to_left(words)) for line in words.split("\n"))
    )
    top = height_in * POINTS_PER_INCH - (box.y0 + box.y1 + label.height) / 2
    if artist.get_horizontalalignment() == "right":
        return label.at(box.x1, top, "end")
    return label.at(box.x0, top, "start")


def limit_of(result: Json, measure: str) -> float | None:
    return next((check["required"] for check in result["checks"] if check["criterion"] == measure), None)


def decades(values: list[float]) -> tuple[float, float]:
    """The powers of ten that hold the positive values, with a little room."""
    positive = [value for value in values if value > 0] or [1e-5]
    low, high = math.log10(min(positive)), math.log10(max(positive))
    return 10.0 ** math.floor(low - 0.05), 10.0 ** math.ceil(high + 0.05)


def label_decades(axis: "Axis") -> None:
    axis.set_major_formatter(lambda value, _: f"{value:.0E}")
    axis.minorticks_off()


def bands(measure: str, low: float, high: float) -> list[tuple[str, float, float, str]]:
    """The SIL bands between two values: name, lower edge, upper edge and shade."""
    edges = [math.inf, *BAND_LIMITS[measure], 0.0]
    return [
        (f"SIL {sil}" if sil else "No SIL", bottom, top, "#fff" if sil % 2 else "#edf0f4")
        for sil in range(5)
        if (bottom := max(edges[sil + 1], low)) * 1.01 < (top := min(edges[sil], high))
    ]
