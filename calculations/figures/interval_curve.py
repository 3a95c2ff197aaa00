"""PFDavg or PFH against the proof-test interval."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from calculations.documents import Json
from calculations.engine.planning import Sweep
from calculations.engine.wording import MEASURE_NAMES
from calculations.figures.lettering import wrap
from calculations.figures.plotting import FONT_SIZE, LIMIT, bands, decades, label_decades, limit_of, plot
from calculations.figures.svg import ACCENT, INK, MUTED
from sildata.core import display

if TYPE_CHECKING:
    from matplotlib.axes import Axes

DASHES = ((5, 2), (1.2, 1.6), (7, 2, 1.2, 2))
LABEL_WIDTH = 90


def interval_curve(result: Json, sweeps: Sequence[Sweep]) -> str:
    """The first sweep is that of all tags. Of the subsystems, as many are drawn as the legend holds."""
    drawn = sweeps[: 1 + len(DASHES)]

    def draw(axes: "Axes") -> None:
        _draw(axes, result, drawn)
        if len(drawn) < len(sweeps):
            title = f"The first {len(drawn) - 1} of {len(sweeps) - 1} subsystems are drawn"
            axes.set_title(title, loc="left", fontsize=FONT_SIZE, color=MUTED, pad=3)

    return plot(draw, 3.4, outlined=True, legend_lines=max(len(_label(sweep)) for sweep in drawn))


def _label(sweep: Sweep) -> list[str]:
    return wrap(f"Only {sweep.subsystem}" if sweep.subsystem else "All tags", LABEL_WIDTH, FONT_SIZE)


def _draw(axes: "Axes", result: Json, sweeps: Sequence[Sweep]) -> None:
    measure = "pfd_avg" if result["mode"] == "low_demand" else "pfh"
    limit, last = limit_of(result, measure), max(sweeps[0].values)
    low, high = decades([*(value for sweep in sweeps for value in sweep.values.values()), limit or 0])
    axes.set(
        yscale="log", ylim=(low, high), xlim=(0, last), xticks=range(0, last + 1, 12 if last > 24 else 2)
    )
    axes.set(xlabel="Proof-test interval (months)", ylabel=MEASURE_NAMES[measure])
    label_decades(axes.yaxis)
    for name, bottom, top, shade in bands(measure, low, high):
        axes.axhspan(bottom, top, color=shade, linewidth=0, zorder=0)
        axes.text(
            1.01,
            math.sqrt(bottom * top),
            name,
            transform=axes.get_yaxis_transform(),
            va="center",
            color=MUTED,
        )
    for sweep, dashes in zip(sweeps, [(), *DASHES], strict=False):
        color, width = (INK, 1.0) if sweep.subsystem else (ACCENT, 2.0)
        axes.plot(
            list(sweep.values),
            list(sweep.values.values()),
            color=color,
            linewidth=width,
            dashes=dashes,
            label="\n".join(_label(sweep)),
        )
        if (months := sweep.longest_months) and months < last:
            axes.plot([months], [sweep.values[months]], "o", color=color, markersize=5, zorder=5)
    if limit:
        axes.axhline(limit, color=LIMIT, linewidth=1.5)
        axes.annotate(
            f"Limit {display.limit(limit)}", (0, limit), (4, 3), textcoords="offset points", color=LIMIT
        )
