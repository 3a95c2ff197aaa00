"""Calculates a report's attached inputs again, and compares with its attached results. No Django here."""

import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from pypdf import PdfReader

from calculations.engine import ENGINE_VERSION, DocumentError, MethodNotApplicable, calculate, parse_sif
from calculations.engine.corrections import calculate_as, can_reproduce, corrections_since
from calculations.figure_changes import TOLERANCE, FigureChange, figure_changes, samples_of
from reports.attachments import DESCRIPTIONS, DOCUMENTS, FORMAT_VERSION, MANIFEST, RESULTS, sha256

# For the figures that the engine stores to four digits.
TOLERANCE_OF_ROUNDED = 1.1e-3
ROUNDED = ("curve", "quantiles")
# What is compared even where another version of the engine made the report.
ESSENTIAL = (
    "name",
    "method",
    "pfd_avg",
    "pfh",
    "spurious_trip_rate",
    "verdict",
    "meets_target",
    "sil",
    "margin",
)
# A later release may word these otherwise, or add to a result, with no change to any figure.
WORDS = ("assumptions", ".label", ".note", ".reason")
REQUIRED = (*ESSENTIAL, "sil.achieved")
# The cover is one page, unless its text is very long.
COVER_PAGES = 5

Json = dict[str, Any]


class Unverifiable(Exception):
    """The file's data are missing, altered or unreadable."""


class Attached(NamedTuple):
    title: str
    documents: list[Json]
    results: list[Json]
    without_result: str
    sildata_version: str


class Correction(NamedTuple):
    changes: list[FigureChange]
    reasons: list[str]


def read_attached(path: Path) -> Attached:
    try:
        pdf = PdfReader(path)
        found = pdf.attachments
        files = {name: found[name] for name in DESCRIPTIONS if name in found}
        seal = sha256(files[MANIFEST][0]) if MANIFEST in files else ""
        sealed = any(seal in "".join(page.extract_text().split()) for page in pdf.pages[:COVER_PAGES])
    except OSError as error:
        raise Unverifiable(f"Cannot be read: {error.strerror}.") from None
    except Exception as error:  # A damaged PDF can make the reader raise nearly anything.
        raise Unverifiable(f"Is not a PDF that can be read ({error}).") from None
    if not files:
        raise Unverifiable(
            "Has no calculations attached. Only SIF and plant reports do, and printing drops them."
        )
    for name in DESCRIPTIONS:
        if len(files.get(name, ())) != 1:
            raise Unverifiable(f"The attachment {name} is {'there twice' if name in files else 'missing'}.")
    try:
        attached = _checked({name: copies[0] for name, copies in files.items()})
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise Unverifiable(f"The attachments are not in the form that sildata writes ({error!r}).") from None
    if not sealed:
        raise Unverifiable(
            "The attachments have been altered, or belong to another report: "
            f"the SHA-256 of {MANIFEST} is not the one on the cover."
        )
    return attached


def _checked(files: dict[str, bytes]) -> Attached:
    manifest = json.loads(files[MANIFEST])
    if manifest["format_version"] != FORMAT_VERSION:
        raise Unverifiable(
            "Its attachments are in a format that this sildata does not know. Try a later one."
        )
    for name in (DOCUMENTS, RESULTS):
        if sha256(files[name]) != manifest["sha256"][name]:
            raise Unverifiable(
                f"The attachment {name} has been altered: its SHA-256 is not that in {MANIFEST}."
            )
    documents, results = json.loads(files[DOCUMENTS]), json.loads(files[RESULTS])
    for keys, listed in ((("name",), documents), (("name", "method", "engine_version"), results)):
        if not listed or [[e[key] for key in keys] for e in listed] != [
            [e[key] for key in keys] for e in manifest["sifs"]
        ]:
            raise Unverifiable(
                f"The attached inputs and results are not those of the SIFs that {MANIFEST} lists."
            )
    title = f"{manifest['document_number']}, revision {manifest['revision']}"
    title += ": a DRAFT, not issued" * bool(manifest["draft"])
    without_result = ", ".join(manifest["without_result"])
    return Attached(title, documents, results, without_result, manifest["sildata_version"])


def disagreements(document: Json, stored: Json) -> list[str]:
    """Empty if the result follows from the input, by the rules of the engine that made it."""
    same_engine = stored["engine_version"] == ENGINE_VERSION
    try:
        version, method, samples = stored["engine_version"], stored["method"], samples_of(stored)
        if same_engine or not can_reproduce(version):
            fresh = calculate(document, method, detail=same_engine, samples=samples).as_dict()
        else:
            fresh = calculate_as(version, document, method, samples=samples)
        # A run has further warnings, about where its data came from.
        dropped = [warning for warning in fresh.pop("warnings", ()) if warning not in stored["warnings"]]
    except (DocumentError, MethodNotApplicable, ValueError, KeyError, TypeError) as error:
        return [f"cannot be calculated again: {error}"]
    keys = sorted({*fresh, *stored} - {"warnings"}) if same_engine else ESSENTIAL
    found = [
        each
        for key in keys
        for each in _differences(key, stored.get(key, ...), fresh.get(key, ...), TOLERANCE)
    ]
    if not same_engine and can_reproduce(version) and fresh.get("uncertainty"):
        # It is shown as the figure before a correction.
        at_70 = stored["uncertainty"].get("at_70"), fresh["uncertainty"]["at_70"]
        found += _differences("uncertainty.at_70", *at_70, TOLERANCE)
    return found + [f"a warning is missing: {warning}" for warning in dropped if same_engine]


def correction(document: Json, stored: Json) -> Correction | None:
    """What has been corrected since. Only for a result that has no disagreements."""
    version, method = stored["engine_version"], stored["method"]
    if version == ENGINE_VERSION or not can_reproduce(version):
        return None
    changes = figure_changes(stored, calculate(document, method, samples=samples_of(stored)).as_dict())
    return Correction(changes, corrections_since(version, document, method)) if changes else None


def may_have_low_bound(document: Json, stored: Json) -> bool:
    """Engine 1.5's documents do not say which gamma distributions come from counted failures."""
    if stored["engine_version"] != "1.5" or not stored.get("uncertainty"):
        return False
    return any(each.uncertainty and each.uncertainty.gamma_shape for each in parse_sif(document).elements)


def _differences(path: str, stored: Any, fresh: Any, tolerance: float) -> Iterator[str]:
    if path.endswith(WORDS) or (stored is ... and path not in REQUIRED):
        return
    if path.endswith(ROUNDED):
        tolerance = TOLERANCE_OF_ROUNDED
    if stored is ... or fresh is ...:
        yield f"{path} is {'missing from the report' if stored is ... else 'not a result of this input'}"
    elif isinstance(stored, dict) and isinstance(fresh, dict):
        for key in {**stored, **fresh}:
            yield from _differences(f"{path}.{key}", stored.get(key, ...), fresh.get(key, ...), tolerance)
    elif isinstance(stored, list) and isinstance(fresh, list | tuple) and len(stored) == len(fresh):
        for index, (one, other) in enumerate(zip(stored, fresh, strict=True)):
            yield from _differences(f"{path}[{index}]", one, other, tolerance)
    elif stored != fresh and not (
        isinstance(stored, float)
        and isinstance(fresh, float)
        and math.isclose(stored, fresh, rel_tol=tolerance)
    ):
        yield f"{path} is {stored!r:.60} in the report, but calculates to {fresh!r:.60}"
