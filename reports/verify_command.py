"""`sildata verify-report`: checks a report from the file alone, with no database and no home folder."""

import argparse
import logging
import sys
from pathlib import Path
from typing import Any

from tqdm import tqdm

from calculations.engine import ENGINE_VERSION
from calculations.engine.corrections import can_reproduce
from reports.attachments import sha256
from reports.verification import (
    Correction,
    Unverifiable,
    correction,
    disagreements,
    may_have_low_bound,
    read_attached,
)
from sildata.core import display

MOST_DISAGREEMENTS = 5
# The exit status for a genuine report whose figures no longer hold. argparse takes 2.
CORRECTED = 3
LOW_BOUND = (
    "If one of its rates was counted from failures, its figure at the 70% bounds is too low. "
    "The file holds no counts, so look at the SIF's history."
)
PROVES = """This proves that the attached results follow from the attached inputs.
It does not check the printed figures: compare them with those above.
To prove that this is the issued file, compare its SHA-256 with the issuer's."""


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="sildata verify-report",
        description="Calculate a report again from the data inside the PDF. Exits 0 if every result agrees, "
        f"{CORRECTED} if they were genuine but have been corrected since, and otherwise 1.",
    )
    parser.add_argument("file", metavar="FILE.pdf", type=Path)
    path = parser.parse_args(argv).file
    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    try:
        title, documents, results, without_result, made_by = read_attached(path)
    except Unverifiable as error:
        _say(f"sildata verify-report: {path}: {error}", sys.stderr)
        return 1
    pairs = tqdm(
        list(zip(documents, results, strict=True)), "Calculating", leave=False, delay=1, disable=None
    )
    outcomes = [(document, result, disagreements(document, result)) for document, result in pairs]
    _say(title)
    _say(f"SHA-256 {sha256(path.read_bytes())}")
    corrected = 0
    for document, result, problems in outcomes:
        for problem in problems[:MOST_DISAGREEMENTS]:
            _say(f"{result['name']}: NOT CONFIRMED: {problem}", sys.stderr)
        if not problems:
            corrected += _confirm(result, correction(document, result))
            if may_have_low_bound(document, result):
                _say(f"  {LOW_BOUND}")
    if without_result:
        _say(f"The report has no result to confirm for: {without_result}")
    for version in sorted({str(result["engine_version"]) for result in results} - {ENGINE_VERSION}):
        _say(_of_other_engine(version, made_by))
    if failed := sum(bool(problems) for *_, problems in outcomes):
        _say(f"sildata verify-report: {failed} of {len(outcomes)} results do not agree.", sys.stderr)
        return 1
    if corrected:
        _say(
            f"No sign of tampering, but {corrected} of {len(outcomes)} results have been corrected since the "
            "report was made. Do not rely on those: ask for a new report."
        )
    else:
        _say(f"Results confirmed with engine {ENGINE_VERSION}: {len(outcomes)} of {len(outcomes)}.")
    print(PROVES)
    return CORRECTED if corrected else 0


def _confirm(result: dict[str, Any], corrected: Correction | None) -> bool:
    """Returns whether the result has been corrected."""
    if not corrected:
        _say(f"{result['name']}: confirmed. {_figures(result)}")
        return False
    _say(f"{result['name']}: CORRECTED SINCE. Engine {result['engine_version']} did give {_figures(result)}")
    _say(f"  In the report → by engine {ENGINE_VERSION}:")
    for line in (*corrected.changes, *corrected.reasons):
        _say(f"  {line}")
    return True


def _of_other_engine(version: str, made_by: str) -> str:
    doubt = "A difference may come from the engine, and need not mean that the file was altered."
    rules = f"They were checked by the rules of engine {version}, so no correction can make one disagree."
    return (
        f"Engine {version} made these results, and this is {ENGINE_VERSION}: "
        "only the failure measures, trip rates, margins, SILs and verdicts were compared. "
        f"{rules if can_reproduce(version) else doubt} "
        f"To compare everything, use the release that made the file (sildata {made_by})."
    )


def _figures(result: dict[str, Any]) -> str:
    at_least = "at least " * bool(result.get("spurious_trip_rate_is_lower_bound"))
    return (
        f"PFDavg {_digits(result['pfd_avg'])}, PFH {_digits(result['pfh'])}, "
        f"spurious trips {at_least}{_digits(result['spurious_trip_rate'])}/h, "
        f"{display.sil(result['sil']['achieved'])}, verdict: {result['verdict'].replace('_', ' ')}"
    )


def _digits(value: float | None) -> str:
    return "none" if value is None else f"{value:.3E}"


def _say(line: str, stream: Any = None) -> None:
    """Names from the file must not steer the terminal, or break one that cannot show them."""
    stream = stream or sys.stdout
    plain = "".join(letter if letter.isprintable() else "?" for letter in line)
    encoding = stream.encoding or "utf-8"
    if "→".encode(encoding, "ignore") == b"":
        plain = plain.replace("→", "->")
    print(plain.encode(encoding, "replace").decode(encoding), file=stream)
