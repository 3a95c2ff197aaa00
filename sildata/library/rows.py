"""The rows of a failure-mode table and of field data, as a revision stores them."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from django.core.exceptions import ValidationError

from sildata.core import display, units

Row = dict[str, Any]

# As many as one form can send.
MAX_ROWS = {"modes": 80, "samples": 250}
PER_DEMAND = "per demand"
MODE_UNITS = {**units.RATE_NAMES, PER_DEMAND: PER_DEMAND}
SEVERITIES = {name: name.capitalize() for name in ("critical", "degraded", "incipient", "unknown")}
CLASSES = {"dangerous": "Dangerous", "safe": "Safe", "non_critical": "Non-critical", "not_used": "Not used"}
# The usual abbreviations stand for a class and its diagnostic coverage.
CLASS_ABBREVIATIONS = {
    "DU": ("dangerous", 0.0),
    "DD": ("dangerous", 1.0),
    "SU": ("safe", 0.0),
    "SD": ("safe", 1.0),
    "NONC": ("non_critical", None),
}
MODE_FIGURES = ("failures", "exposure", "lower", "mean", "upper", "sd")
MODE_KEYS = ("mode", "severity", "unit", *MODE_FIGURES, "counts_as", "coverage")
SAMPLE_KEYS = ("installation", "failures", "hours")
# Between a printed mean and failures over time. Handbooks print time in 10⁶ h, which is easily missed.
_UNIT_SLIP = 1000


def clean_mode(given: Mapping[str, Any]) -> Row:
    """With every key of MODE_KEYS. Raises ValidationError, keyed by column."""
    row = _read(given, MODE_KEYS, (*MODE_FIGURES, "coverage"))
    if row["counts_as"] in CLASS_ABBREVIATIONS:
        row["counts_as"], implied = CLASS_ABBREVIATIONS[row["counts_as"]]
        _require(row["coverage"] in (None, implied), "coverage", "This class already fixes the coverage.")
        row["coverage"] = implied
    _require(row["mode"], "mode", "Name the failure mode.")
    _require(row["unit"] in MODE_UNITS, "unit", f"The unit is one of: {', '.join(MODE_UNITS)}.")
    _require(row["severity"] in ("", *SEVERITIES), "severity", f"Use one of: {', '.join(SEVERITIES)}.")
    _require(row["counts_as"] in CLASSES, "counts_as", f"Say how the mode counts: {', '.join(CLASSES)}.")
    _check_figures(row)
    _check_coverage(row)
    return row


def clean_sample(given: Mapping[str, Any]) -> Row:
    """With every key of SAMPLE_KEYS. Raises ValidationError, keyed by column."""
    row = _read(given, SAMPLE_KEYS, ("failures", "hours"))
    _require(row["installation"], "installation", "Name the installation.")
    _require(row["failures"] is not None, "failures", "Give the number of DU failures, even if it is 0.")
    _require((row["hours"] or 0) >= 1, "hours", "Give the hours in service, summed over the devices.")
    return row


def clean_rows(field: str, given: Any) -> list[Row]:
    """A revision's `modes` or `samples`. Raises ValidationError, keyed by `field`."""
    clean: Callable[[Any], Row] = clean_mode if field == "modes" else clean_sample
    given = given or []
    _require(isinstance(given, list | tuple), field, "Give a list of rows.")
    _require(len(given) <= MAX_ROWS[field], field, f"A record takes at most {MAX_ROWS[field]} rows.")
    rows: dict[str, Row] = {}
    for number, entry in enumerate(given, 1):
        _require(isinstance(entry, Mapping), field, f"Row {number} has no named columns.")
        try:
            row = clean(entry)
        except ValidationError as error:
            faults = [f"Row {number}, {key}: {' '.join(texts)}" for key, texts in error.message_dict.items()]
            raise ValidationError({field: faults}) from None
        name = row_name(row)
        _require(name not in rows, field, f"Row {number}: {name} is listed twice, and would count twice.")
        rows[name] = row
    return list(rows.values())


def row_name(row: Row) -> str:
    if "installation" in row:
        return str(row["installation"])
    return f"{row['mode']} ({row['severity']})" if row["severity"] else str(row["mode"])


def row_text(row: Row) -> str:
    """All but the name."""
    if "installation" in row:
        return f"DU failures {row['failures']}, hours {display.number(row['hours'])}"
    figures = [f"{key} {display.number(row[key])}" for key in MODE_FIGURES if row[key] is not None]
    coverage = [] if row["coverage"] is None else [f"coverage {display.percent(row['coverage'])}"]
    return ", ".join([*figures, MODE_UNITS[row["unit"]], CLASSES[row["counts_as"]].lower(), *coverage])


def describe(row: Row) -> str:
    return f"{row_name(row)}: {row_text(row)}"


def _read(given: Mapping[str, Any], keys: tuple[str, ...], numbers: tuple[str, ...]) -> Row:
    for key in given:
        _require(key in keys, str(key), f"No such column. The columns are: {', '.join(keys)}.")
    return {key: (_number if key in numbers else _text)(key, given.get(key)) for key in keys}


def _text(key: str, value: Any) -> str:
    value = "" if value is None else value
    fits = isinstance(value, str) and len(value) <= 200 and "\0" not in value
    _require(fits, key, "Give plain text of at most 200 characters.")
    return str(value).strip()


def _number(key: str, value: Any) -> float | None:
    if value is None or value == "":
        return None
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    _require(is_number and 0 <= value <= 1e15, key, "Give a number from 0 to 1E+15.")
    if key == "failures":
        _require(value % 1 == 0 and value <= 1e9, key, "Give a whole number, of at most 1E+09.")
        return int(value)
    return float(value)


def _check_figures(row: Row) -> None:
    failures, exposure, lower, mean, upper, _ = (row[key] for key in MODE_FIGURES)
    _require(exposure is None or exposure >= 1, "exposure", "Give hours, not millions of hours, or demands.")
    counted = failures is not None and exposure
    _require(mean is not None or counted, "mean", "Give the mean, or the failures and the time in service.")
    _require(None in (lower, upper) or lower <= upper, "upper", "Cannot be below the lower bound.")
    _require(None in (lower, mean) or lower <= mean, "mean", "Cannot be below the lower bound.")
    per_demand = row["unit"] == PER_DEMAND
    if per_demand:
        share = failures / exposure if mean is None else mean
        _require(share < 1, "mean", "A probability per demand is below 1.")
    if counted and failures and mean is not None:
        ratio = (mean if per_demand else units.per_hour(mean, row["unit"])) * exposure / failures
        _require(
            ratio > 0 and abs(math.log(ratio)) < math.log(_UNIT_SLIP),
            "exposure",
            f"The mean is more than {_UNIT_SLIP} times away from failures over exposure. "
            "Check the unit, and give the time in hours, not in millions of hours.",
        )


def _check_coverage(row: Row) -> None:
    coverage, counts_as = row["coverage"], row["counts_as"]
    _require((coverage or 0) <= 1, "coverage", "Cannot be more than 100% (a share of 1).")
    if row["unit"] == PER_DEMAND:
        _require(counts_as != "safe", "counts_as", "A figure per demand gives no safe rate. Leave it unused.")
        _require(not coverage, "coverage", "Diagnostics cannot find a failure that the demand itself causes.")
    elif counts_as == "dangerous":
        _require(coverage is not None, "coverage", "State the diagnostic coverage: 0% if nothing detects it.")


def _require(holds: Any, key: str, message: str) -> None:
    if not holds:
        raise ValidationError({key: message})
