"""What `sildata calc` prints for a person to read."""

import math
import textwrap
from collections.abc import Iterator, Sequence

from calculations.engine import DEFAULT_METHOD, METHODS, Result
from calculations.engine.distributions import DEFAULT_ERROR_FACTOR
from calculations.engine.limits import FEWEST_SOUND_SAMPLES
from calculations.engine.wording import about, against, scientific

_VERDICTS = {
    "meets": "meets target",
    "misses": "MISSES TARGET",
    "not_assessed": "not assessed",
    "no_target": "no target",
}
_CRITERIA = {
    "pfd_avg": "PFDavg",
    "pfh": "PFH",
    "architecture": "Architecture",
    "confidence": "The confidence of meeting the target",
    "systematic": "Systematic capability",
    "spurious_trip_rate": "Spurious trip rate",
    "response_time": "The response time",
}


def report(results: list[Result], method: str) -> Iterator[str]:
    rows = [("SIF", "PFDavg", "PFH (1/h)", "Trips (1/h)", "SIL", "Verdict")]
    for result in results:
        at_least = ">=" if result.spurious_trip_rate_is_lower_bound else ""
        rows.append(
            (
                printable(result.name),
                _number(result.pfd_avg, _limit(result, "pfd_avg")),
                _number(result.pfh, _limit(result, "pfh")),
                at_least + _number(result.spurious_trip_rate, _limit(result, "spurious_trip_rate")),
                "-" if result.sil.achieved is None else str(result.sil.achieved),
                _VERDICTS[result.verdict],
            )
        )
    yield f"Method: {METHODS[method]}"
    yield ""
    yield from _aligned(rows)
    yield from _uncertainty(results, method)
    for result in results:
        details = (f"{detail.label}: {scientific(detail.value)}" for detail in result.method_details)
        if notes := [*_failed_checks(result), *result.warnings, *details, *_inputs(result)]:
            yield from ("", result.name)
            for note in notes:
                yield from textwrap.wrap(
                    note, 100, initial_indent="  - ", subsequent_indent="    ", break_on_hyphens=False
                )


def _aligned(rows: Sequence[tuple[str, ...]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()


def _uncertainty(results: list[Result], method: str) -> Iterator[str]:
    rows = [
        (
            printable(result.name),
            _CRITERIA[spread.measure],
            *(
                _number(value, _limit(result, spread.measure))
                for value in (spread.mean, spread.p05, spread.p50, spread.p70, spread.p95, spread.at_70)
            ),
            _chance(spread.p_meets_target if spread.samples >= FEWEST_SOUND_SAMPLES else None),
        )
        for result in results
        if (spread := result.uncertainty)
    ]
    if rows:
        raised = "" if method == DEFAULT_METHOD else ", raised wherever the chosen method gives more"
        yield from ("", f"Uncertainty: samples of the time-dependent method{raised}", "")
        heading = ("SIF", "Measure", "Mean", "5%", "50%", "70%", "95%", "Rates at 70%", "Meets target")
        yield from _aligned([heading, *rows])


def _inputs(result: Result) -> Iterator[str]:
    inputs = result.uncertainty.inputs if result.uncertainty else ()
    for first in inputs[:1]:
        yield (
            f"The uncertainty of {first.record} matters most: over its 90% interval the result runs from "
            f"{_number(first.low)} to {_number(first.high)}."
        )
    yield from about(
        (each.record for each in inputs if each.assumed),
        f"No uncertainty is given for {{}}, so an error factor of {DEFAULT_ERROR_FACTOR:g} is assumed.",
    )


def _chance(probability: float | None) -> str:
    """Rounded down, so that a confidence just short of 90% does not read as 90%; and never a certainty."""
    if probability is None:
        return "-"
    return ">99%" if probability > 0.99 else f"{math.floor(probability * 100 + 1e-9)}%"


def _failed_checks(result: Result) -> Iterator[str]:
    for check in result.checks:
        if check.met is not False:
            continue
        name = _CRITERIA[check.criterion]
        if check.criterion == "confidence":
            yield f"{name} is {_chance(check.achieved)}, where Route 2H requires {check.required:.0%}."
        elif check.criterion == "response_time":
            yield f"{name} of {check.achieved:.12g} s misses its limit of {check.required:.12g} s."
        elif check.criterion in ("architecture", "systematic"):
            allows = "less" if check.achieved is None else f"SIL {check.achieved}"
            yield f"{name} allows {allows}, where SIL {check.required} is required."
        else:
            value, limit = against(check.achieved or 0.0, check.required)
            yield f"{name} of {value} misses its limit of {limit}."


def _number(value: float | None, limit: float | None = None) -> str:
    return "-" if value is None else scientific(value, limit)


def _limit(result: Result, criterion: str) -> float | None:
    return next((check.required for check in result.checks if check.criterion == criterion), None)


def printable(text: str) -> str:
    """A name must not be able to move the cursor or start a line of its own."""
    return "".join(character if character.isprintable() else " " for character in text)
