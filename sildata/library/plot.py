"""All the records of an equipment type on one logarithmic axis."""

from io import BytesIO
from textwrap import shorten
from threading import Lock
from typing import Any

from sildata.library import queries
from sildata.library.derivation.figures import in_unit
from sildata.library.experience import Experience, Yardstick
from sildata.library.models import EquipmentType, Revision, Source

# Each kind has a shape as well as a colour, to read in black and white.
MARKS = {
    "vendor": ("o", "#1a62b8"),
    "generic": ("s", "#17693a"),
    "company": ("D", "#6b3fa0"),
    "illustrative": ("^", "#855200"),
}
GREY, RED = "#5b6776", "#b01e1e"
# Figures are separate, but matplotlib's font caches are shared between threads.
_drawing = Lock()


def rates_svg(equipment: EquipmentType) -> bytes:
    """λDU with its 90% interval, for the type and the types below it, beside the published figures."""
    experience = Experience()
    branch = experience.tree.branch(equipment.pk)
    records = queries.of_types(branch).order_by("-lambda_du_per_h", "code")
    revisions = [r for record in records if (r := record.shown) and r.status != Revision.Status.WITHDRAWN]
    flagged = {record.pk for record in records if any(f["kind"] == "optimistic" for f in record.flags)}
    codes = {record.pk: record.code for record in records}
    published = list(dict.fromkeys(mark for pk in branch for mark in experience.published(pk)))
    return draw([(codes[r.record_id], r, r.record_id in flagged) for r in revisions], published)


def draw(entries: list[tuple[str, Revision, bool]], published: list[Yardstick]) -> bytes:
    """Each entry is a label, its revision, and whether it is flagged as far below experience."""
    with _drawing:
        return _draw(entries, published)


def _draw(entries: list[tuple[str, Revision, bool]], published: list[Yardstick]) -> bytes:
    from matplotlib.figure import Figure  # Slow to import, and most requests draw nothing.
    from matplotlib.ticker import FuncFormatter, NullFormatter

    count = max(len(entries) + len(published), 1)
    figure = Figure(figsize=(11, 1.2 + 0.3 * count), layout="constrained")
    axes = figure.subplots()
    axes.set_xscale("log")
    labels, values = [], []
    for row, (code, revision, flagged) in enumerate(entries):
        labels.append(_short(code) + " (not approved)" * revision.open)
        values += _record(axes, row, revision, flagged)
    for row, mark in enumerate(published, len(entries)):
        labels.append(_short(mark.name))
        ends = [in_unit(rate, "FIT") for rate in (mark.low, mark.high or mark.low)]
        style = {"linewidth": 7, "alpha": 0.45} if mark.high else {"marker": "|", "markersize": 12, "mew": 3}
        axes.plot(ends, [row, row], color=GREY, solid_capstyle="butt", **style)
        values += ends
    axes.set_yticks(range(len(labels)), labels, parse_math=False)
    for label in axes.get_yticklabels()[len(entries) :]:
        label.set(color=GREY, style="italic")
    axes.set_ylim(count - 0.4, -0.6)
    axes.set_xlim(min(values, default=10) / 4, max(values, default=1000) * 4)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:,.0f}" if x >= 1 else f"{x:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set_xlabel("λDU in FIT (failures per 10⁹ h), with its 90% interval where the record has one", size=9)
    axes.tick_params(labelsize=9)
    axes.tick_params(axis="y", length=0)
    axes.grid(color="#dfe4ea")
    axes.set_axisbelow(True)
    axes.spines[["top", "right", "left"]].set_visible(False)
    if kinds := sorted({revision.source.kind for _, revision, _ in entries}):
        handles = [axes.plot([], [], MARKS[kind][0], color=MARKS[kind][1])[0] for kind in kinds]
        names = [Source.Kind(kind).label for kind in kinds]
        figure.legend(handles, names, loc="outside upper right", ncols=4, frameon=False, fontsize=9)
    svg = BytesIO()
    figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return svg.getvalue()


def _record(axes: Any, row: int, revision: Revision, flagged: bool) -> list[float]:
    """Draws one record's line, and returns the rates that the axis must reach."""
    if not revision.du_per_h:
        where = axes.get_yaxis_transform()
        axes.text(
            0.01, row, "λDU is zero, which a log axis cannot show", transform=where, va="center", size=8
        )
        return []
    marker, colour = MARKS[revision.source.kind]
    mean, bounds = in_unit(revision.du_per_h, "FIT"), revision.figures.bounds
    # A very wide gamma has a 5th percentile of nearly zero, which would squeeze all else off the axis.
    ends = [max(in_unit(bounds[i], "FIT"), mean / 1000) for i in (0, 2)] if bounds else [mean, mean]
    axes.plot(ends, [row, row], color=colour, linewidth=1.5)
    axes.plot(mean, row, marker, color=colour, markerfacecolor="white" if revision.open else colour)
    if flagged:
        place = {"xytext": (8, 0), "textcoords": "offset points", "va": "center"}
        axes.annotate("far below experience", (max(mean, *ends), row), color=RED, size=8, **place)
    return [mean, *ends]


def _short(label: str) -> str:
    printable = "".join(filter(str.isprintable, label))
    return shorten(printable, 64, placeholder="…") if " " in printable else printable[:64]
