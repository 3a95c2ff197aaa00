"""PFD(t) over the SIL bands."""

import math
from typing import TYPE_CHECKING

from calculations.documents import Json
from calculations.engine.model import HOURS_PER_YEAR
from calculations.figures.plotting import LIMIT, bands, decades, label_decades, limit_of, plot
from calculations.figures.svg import ACCENT, INK, MUTED
from sildata.core import display

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Just after a perfect test PFD is next to zero. Following it there would flatten the rest.
DEPTH_BELOW_AVERAGE = 30


def pfd_curve(document: Json, result: Json, outlined: bool = True) -> str:
    """Raises ValueError for a result that has no curve."""
    if not result.get("curve"):
        raise ValueError(f"The result of {document['name']} has no PFD(t) curve.")
    return plot(lambda axes: _draw(axes, document, result), 3.0, outlined)


def _draw(axes: "Axes", document: Json, result: Json) -> None:
    pfd, average, limit = result["curve"]["pfd"], result["pfd_avg"], limit_of(result, "pfd_avg")
    low, high = decades([max(min(pfd), average / DEPTH_BELOW_AVERAGE), max(pfd), average, limit or average])
    high = min(high, 1.0)
    unit, hours = ("years", HOURS_PER_YEAR) if document["mission_time_h"] >= HOURS_PER_YEAR else ("hours", 1)
    axes.set(yscale="log", ylim=(low, high), xlim=(0, document["mission_time_h"] / hours))
    axes.set(xlabel=f"Time ({unit})", ylabel="Probability of failure on demand")
    label_decades(axes.yaxis)
    # The bands of PFD say nothing about a SIF that is judged on PFH.
    if result["mode"] == "low_demand":
        for name, bottom, top, shade in bands("pfd_avg", low, high):
            axes.axhspan(bottom, top, color=shade, linewidth=0, zorder=0)
            beside = axes.get_yaxis_transform()
            axes.text(1.01, math.sqrt(bottom * top), name, transform=beside, va="center", color=MUTED)
    times = [time_h / hours for time_h in result["curve"]["time_h"]]
    axes.plot(times, [max(value, low / 2) for value in pfd], color=ACCENT, linewidth=0.9, label="PFD(t)")
    if average:
        label = f"PFDavg {display.sci(average, limit)}"
        axes.axhline(average, color=INK, linewidth=1.1, dashes=(5, 2.5), label=label)
    if limit:
        axes.axhline(limit, color=LIMIT, linewidth=2, label=f"Limit for PFDavg {display.limit(limit)}")
