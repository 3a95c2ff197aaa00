"""A group's rate before and after its experience, its trend, and a SIF's PFD(t) on the calendar."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from calculations.engine.as_operated import Course
from calculations.engine.rate_update import Gamma, RateUpdate
from calculations.figures.plotting import LIMIT, bands, decades, label_decades, plot
from calculations.figures.svg import ACCENT, INK, MUTED
from sildata.core import display

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from sildata.operations.findings import Year

DEPTH_BELOW_AVERAGE = 30


def prior_and_posterior(update: RateUpdate, design: float, outlined: bool = True) -> str:
    def draw(axes: "Axes") -> None:
        low, high = decades([min(design, update.mean) / 5, max(design, update.upper_90) * 3])
        rates = np.geomspace(low, high, 600)
        axes.set(xscale="log", xlim=(low, high), yticks=[], xlabel="λDU per hour", ylabel="Degree of belief")
        label_decades(axes.xaxis)
        axes.plot(rates, _density(update.prior, rates), color=MUTED, dashes=(4, 2), label="Before (prior)")
        after = _density(update.posterior, rates)
        axes.plot(rates, after, color=ACCENT, linewidth=1.8, label="After (posterior)")
        axes.fill_between(rates, after, color=ACCENT, alpha=0.1, linewidth=0)
        axes.axvline(design, color=INK, linewidth=1, dashes=(1, 1.5), label=f"Design {display.sci(design)}")
        axes.axvline(update.mean, color=LIMIT, linewidth=1.2, label=f"Updated {display.sci(update.mean)}")
        axes.set_ylim(bottom=0)

    return plot(draw, 2.9, outlined, left=0.06)


def _density(gamma: Gamma, rates: np.ndarray) -> np.ndarray:
    """Over the logarithm of the rate, so that equal areas on the plot are equally likely."""
    x = gamma.hours * rates
    return np.exp(gamma.shape * np.log(x) - x - math.lgamma(gamma.shape))


def yearly_trend(years: "Sequence[Year]", outlined: bool = True) -> str:
    def draw(axes: "Axes") -> None:
        from matplotlib.ticker import MaxNLocator

        numbers, _, expected, seen, waiting = zip(*years, strict=True)
        axes.bar(numbers, seen, 0.6, color=ACCENT, label="DU failures seen")
        if any(waiting):
            axes.bar(numbers, waiting, 0.6, seen, fill=False, hatch="////", ec=MUTED, label="Not classified")
        axes.plot(numbers, expected, color=INK, marker="o", markersize=3, label="Expected by design")
        highest = max(1, *expected, *(year.du_failures + year.unclassified for year in years))
        axes.set(xlabel="Year", ylabel="Failures", ylim=(0, 1.1 * highest))
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.ticklabel_format(useOffset=False)

    return plot(draw, 2.9, outlined)


def operated_curve(
    designed: Course, operated: Course, limit: float | None, *, low_demand: bool, outlined: bool = True
) -> str:
    """The courses' clock counts hours since 1970."""

    def draw(axes: "Axes") -> None:
        from matplotlib import dates

        average = designed.measures().pfd_avg
        floor = max(min(designed.pfd.min(), operated.pfd.min()), average / DEPTH_BELOW_AVERAGE)
        # An outage that defeats the SIF runs off the top, and must not flatten the rest.
        peak = max(
            designed.pfd[designed.pfd < 1].max(initial=0), operated.pfd[operated.pfd < 1].max(initial=0)
        )
        low, high = decades([floor, peak, average, limit or average])
        high = min(high, 1.0)
        axes.set(yscale="log", ylim=(low, high), ylabel="Probability of failure on demand")
        label_decades(axes.yaxis)
        for name, bottom, top, shade in bands("pfd_avg", low, high) if low_demand else ():
            axes.axhspan(bottom, top, color=shade, linewidth=0, zorder=0)
            beside = axes.get_yaxis_transform()
            axes.text(1.01, math.sqrt(bottom * top), name, transform=beside, va="center", color=MUTED)
        for course, style in (
            (designed, {"color": MUTED, "linewidth": 0.8, "dashes": (3, 1.5), "label": "As designed"}),
            (operated, {"color": ACCENT, "linewidth": 1.2, "label": "As operated"}),
        ):
            days = course.edges_h.repeat(2)[1:-1] / 24
            axes.plot(days, np.maximum(course.pfd.ravel(), low / 2), **style)  # type: ignore[arg-type]
        if (defeated := operated.edges_h[:-1][operated.pfd[:, 0] >= 1] / 24).size:
            marks = np.full(defeated.size, high)
            axes.plot(defeated, marks, "v", color=LIMIT, markersize=5, clip_on=False, label="Defeated")
        if limit:
            axes.axhline(limit, color=LIMIT, linewidth=1.6, label=f"Limit for PFDavg {display.limit(limit)}")
        axes.set_xlim(*operated.edges_h[[0, -1]] / 24)
        axes.xaxis.set_major_locator(locator := dates.AutoDateLocator(minticks=3))
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))

    return plot(draw, 3.0, outlined)
