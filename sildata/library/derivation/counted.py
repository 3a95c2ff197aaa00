"""Sources that count failures: by failure mode as OREDA does, or by installation."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from django.core.exceptions import ValidationError

from calculations.engine import (
    estimate_from_failures,
    estimate_from_samples,
    gamma_shape_from_bounds,
    gamma_shape_from_sd,
)
from sildata.core import units
from sildata.core.display import number, percent
from sildata.library.derivation.figures import Figures, in_unit, rate_text, short
from sildata.library.derivation.printed import as_entered
from sildata.library.rows import PER_DEMAND, Row, row_name

if TYPE_CHECKING:
    from sildata.library.models import Revision

_BASES = {
    "no_failures": "No failure was seen, so half a failure is counted: λDU = 0.5 / {hours} h",
    "pooled": "λDU = {failures} / {hours} h",
    "multi_sample": "The installations differ, so the OREDA multi-sample estimator weighs them: λDU",
}


def failure_modes(revision: "Revision") -> Figures:
    if not any(row["counts_as"] == "dangerous" for row in revision.modes):
        raise ValidationError({"modes": "Count at least one failure mode as dangerous."})
    unit = revision.shown_unit
    figures = Figures({"lambda_du": 0.0})
    timed = [row for row in revision.modes if row["unit"] != PER_DEMAND]
    for row in revision.modes:
        if row["mean"] is None and row["counts_as"] != "not_used":
            half = "" if row["failures"] else ", counting half a failure since none was seen"
            figures.steps.append(f"{row_name(row)}: the mean is failures over exposure{half}.")
    for counts_as, kind in (("dangerous", "d"), ("safe", "s")):
        rows = [(row, row["coverage"] or 0) for row in timed if row["counts_as"] == counts_as]
        for found, shares in (("u", [(row, 1 - c) for row, c in rows]), ("d", rows)) if rows else ():
            name = kind + found
            figures.rates[f"lambda_{name}"] = _add_up(figures, f"λ{name.upper()}", shares, unit)
    if harmless := [(row, 1) for row in timed if row["counts_as"] == "non_critical"]:
        figures.no_effect = _add_up(figures, "Non-critical", harmless, unit)
    _per_demand(figures, revision.modes)
    _combine_spreads(figures, timed, unit)
    return figures


def field_data(revision: "Revision") -> Figures:
    samples = [(row["failures"], row["hours"]) for row in revision.samples]
    estimate, unit = estimate_from_samples(samples), revision.shown_unit
    figures = as_entered(revision)
    figures.rates = {"lambda_du": estimate.mean, **figures.rates}
    figures.uncertainty = {"gamma_shape": estimate.gamma_shape}
    failures, hours = map(sum, zip(*samples, strict=True))
    if len(samples) > 1:
        figures.steps.append(f"{len(samples)} installations saw {failures} DU failures in {number(hours)} h.")
    basis = _BASES[estimate.basis].format(failures=failures, hours=number(hours))
    figures.steps += [
        f"{basis} = {rate_text(estimate.mean, unit)}.",
        f"Its SD is {rate_text(estimate.sd, unit)}: a gamma distribution of shape "
        f"(mean / SD)² = {short(estimate.gamma_shape)}.",
    ]
    return figures


def mode_mean(row: Row) -> float:
    """Per hour, or per demand."""
    if row["mean"] is None:
        return estimate_from_failures(row["failures"], row["exposure"]).mean
    return float(row["mean"]) if row["unit"] == PER_DEMAND else units.per_hour(row["mean"], row["unit"])


def _add_up(figures: Figures, symbol: str, shares: Sequence[tuple[Row, float]], unit: str) -> float:
    total = math.fsum(mode_mean(row) * share for row, share in shares)
    terms = [
        f"{short(in_unit(mode_mean(row), unit))}{f' × {percent(round(share, 12))}' * (share != 1)} "
        f"[{row_name(row)}]"
        for row, share in shares
        if share
    ]
    if terms:
        figures.steps.append(f"{symbol} = {' + '.join(terms)} = {rate_text(total, unit)}.")
    return total


def _per_demand(figures: Figures, modes: list[Row]) -> None:
    if rows := [row for row in modes if row["unit"] == PER_DEMAND and row["counts_as"] == "dangerous"]:
        figures.pfd_fixed = math.fsum(map(mode_mean, rows))
        if figures.pfd_fixed >= 1:
            raise ValueError("The dangerous failures per demand add up to 1 or more.")
        terms = " + ".join(f"{short(mode_mean(row))} [{row_name(row)}]" for row in rows)
        figures.steps.append(
            f"Fixed PFD = {terms} = {short(figures.pfd_fixed)} per demand. "
            "It is no rate: it adds to the device's PFD whatever the test interval."
        )


def undetected(modes: list[Row]) -> list[Row]:
    """The modes that add to λDU."""
    timed = [row for row in modes if row["unit"] != PER_DEMAND and row["counts_as"] == "dangerous"]
    return [row for row in timed if row["coverage"] < 1 and mode_mean(row)]


def _combine_spreads(figures: Figures, timed: list[Row], unit: str) -> None:
    """Modes seen in one population rise and fall together, so their SDs add: the wider assumption."""
    spreads = [(mode_sd(row), 1 - row["coverage"]) for row in undetected(timed)]
    if spreads and all(sd for sd, _ in spreads):
        sd = math.fsum(sd * share for sd, share in spreads)
        shape = gamma_shape_from_sd(figures.du, sd)
        figures.uncertainty = {"gamma_shape": shape}
        figures.steps.append(
            f"The SD of λDU is the sum of its modes' SDs, {rate_text(sd, unit)}: "
            f"a gamma distribution of shape (mean / SD)² = {short(shape)}."
        )


def mode_sd(row: Row) -> float:
    """As printed, else from the count. 0 where the row tells nothing of it."""
    from_count = 0.0 if row["failures"] is None else mode_mean(row) / math.sqrt(row["failures"] or 0.5)
    return printed_sd(row) or from_count


def printed_sd(row: Row) -> float:
    """The row's own, else from its bounds, else 0."""
    if row["sd"]:
        return units.per_hour(row["sd"], row["unit"])
    if row["lower"] and (row["upper"] or 0) > row["lower"]:
        return mode_mean(row) / math.sqrt(gamma_shape_from_bounds(row["lower"], row["upper"]))
    return 0.0
