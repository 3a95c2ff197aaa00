"""What the plots share. Matplotlib is imported only when one is drawn."""

import io
import math
import threading
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any

from calculations.documents import Json
from calculations.engine.bands import PFD_LIMITS, PFH_LIMITS
from calculations.figures.lettering import REGULAR
from calculations.figures.svg import INK, MUTED, RULE

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

WIDTH_IN = 7.4
LIMIT = "#a32020"
BAND_LIMITS = {"pfd_avg": PFD_LIMITS, "pfh": PFH_LIMITS}
STYLE: dict[Any, Any] = {
    "font.family": ["Inter", "DejaVu Sans"],
    "font.size": 8.5,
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


def plot(draw: Callable[["Axes"], None], height_in: float, outlined: bool = True, left: float = 0.09) -> str:
    """`left` is the share of the width kept for the y axis's labels. The legend goes under the plot."""
    with _lock:
        from matplotlib import style
        from matplotlib.figure import Figure

        _add_font()
        with style.context(["default", STYLE, {"svg.fonttype": "path" if outlined else "none"}]):
            figure = Figure((WIDTH_IN, height_in))
            bottom = 0.72 / height_in
            draw(figure.add_axes((left, bottom, 0.93 - left, 1 - bottom - 0.2 / height_in)))
            figure.legend(loc="lower center", ncols=4, handlelength=2.8, borderaxespad=0)
            svg = io.StringIO()
            figure.savefig(svg, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    text = svg.getvalue()
    return text[text.index("<svg") :]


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
