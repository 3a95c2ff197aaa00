"""How sure a result is, and which rate matters most to that."""

import math
from itertools import accumulate
from typing import TYPE_CHECKING

from calculations.documents import Json
from calculations.figures.lettering import wrap
from calculations.figures.plotting import FONT_SIZE, LIMIT, bands, decades, label_decades, limit_of, plot
from calculations.figures.svg import ACCENT, INK, MUTED
from sildata.core import display

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_BARS = 10
# In inches: a bar with a name of one line, and each further line.
ROW, LINE = 0.3, 0.15
NAMES = {"pfd_avg": "PFDavg", "pfh": "PFH (per hour)"}


def distribution(document: Json, result: Json, outlined: bool = True) -> str:
    """The chance that the measure lies below each value. Raises ValueError for a result not sampled."""
    spread = _spread(document, result)
    return plot(lambda axes: _distribution(axes, result, spread), 2.5, outlined)


def tornado(document: Json, result: Json, outlined: bool = True) -> str:
    """Each rate alone from its 5th to its 95th percentile. Raises ValueError for a result not sampled."""
    spread = _spread(document, result)
    names = [wrap(each["record"], 135, FONT_SIZE) for each in spread["inputs"][:MOST_BARS]]
    height = 1.1 + sum(map(_row_height, names))
    return plot(lambda axes: _tornado(axes, result, spread, names), height, outlined, 0.28)


def _row_height(lines: list[str]) -> float:
    return ROW + LINE * (len(lines) - 1)


def _spread(document: Json, result: Json) -> Json:
    if not result.get("uncertainty"):
        raise ValueError(f"The result of {document['name']} has no uncertainty analysis.")
    return result["uncertainty"]


def _distribution(axes: "Axes", result: Json, spread: Json) -> None:
    measure, quantiles = spread["measure"], spread["quantiles"]
    low, high = decades([quantiles[0], quantiles[-1], result[measure] or 0, limit_of(result, measure) or 0])
    axes.set(
        xscale="log", xlim=(low, high), ylim=(0, 1), xlabel=NAMES[measure], ylabel="Chance of being below"
    )
    label_decades(axes.xaxis)
    axes.yaxis.set_major_formatter(lambda share, _: f"{share:.0%}")
    for name, bottom, top, shade in bands(measure, low, high):
        axes.axvspan(bottom, top, color=shade, linewidth=0, zorder=0)
        over = axes.get_xaxis_transform()
        axes.text(math.sqrt(bottom * top), 1.025, name, transform=over, ha="center", color=MUTED)
    chances = [step / (len(quantiles) + 1) for step in range(1, len(quantiles) + 1)]
    axes.plot(quantiles, chances, color=ACCENT, linewidth=1.6, label="Distribution")
    marks = [spread[key] for key in ("p05", "p50", "p95")]
    axes.plot(
        marks, [0.05, 0.5, 0.95], "o", color=ACCENT, markersize=4.5, label="5th, 50th and 95th percentile"
    )
    _mark_result(axes, result, measure, with_limit=True)


def _tornado(axes: "Axes", result: Json, spread: Json, names: list[list[str]]) -> None:
    measure, inputs = spread["measure"], spread["inputs"][: len(names)]
    stated, heights = result[measure] or 0, list(map(_row_height, names))
    rows = [end - height / 2 for end, height in zip(accumulate(heights), heights, strict=True)]
    for key, colour, name in (("low", "#c4d6ee", "5th"), ("high", ACCENT, "95th")):
        widths = [each[key] - stated for each in inputs]
        axes.barh(rows, widths, 0.6 * ROW, stated, color=colour, label=f"λDU at its {name} percentile")
    for row, lines in zip(rows, names, strict=True):
        axes.text(-0.01, row, "\n".join(lines), transform=axes.get_yaxis_transform(), ha="right", va="center")
    if len(inputs) < len(spread["inputs"]):
        title = f"The {len(inputs)} of {len(spread['inputs'])} records that matter most"
        axes.set_title(title, loc="left", fontsize=FONT_SIZE, color=MUTED, pad=3)
    axes.use_sticky_edges = False
    axes.set(ylim=(sum(heights) + ROW / 10, -ROW / 10), yticks=[], xlabel=NAMES[measure])
    axes.locator_params(axis="x", nbins=6)
    axes.xaxis.set_major_formatter(
        lambda value, _: display.limit(float(f"{value:.3E}")) if value >= 0 else ""
    )
    # A distant limit would squeeze the bars into a line.
    highest = max((each["high"] for each in inputs), default=stated)
    _mark_result(axes, result, measure, with_limit=(limit_of(result, measure) or 0) < 1.5 * highest)


def _mark_result(axes: "Axes", result: Json, measure: str, with_limit: bool) -> None:
    limit = limit_of(result, measure)
    if stated := result[measure]:
        axes.axvline(
            stated, color=INK, linewidth=1.1, dashes=(5, 2.5), label=f"Result {display.sci(stated, limit)}"
        )
    if limit and with_limit:
        axes.axvline(limit, color=LIMIT, linewidth=2, label=f"Limit {display.limit(limit)}")
