"""Suggests a failure's class. It is only ever a suggestion: a person stores the class."""

from typing import NamedTuple

from sildata.operations.models import Failure

# ISO 14224 codes, as the PDS Data Handbook (2021) abbreviates them. Any other text is accepted too.
MODES = {
    "FTC": "Fail to close on demand",
    "FTO": "Fail to open on demand",
    "FTF": "Fail to function on demand",
    "FTS": "Fail to start on demand",
    "STP": "Fail to stop on demand",
    "DOP": "Delayed operation",
    "LCP": "Leakage in closed position",
    "NOO": "No output",
    "LOO": "Low output",
    "HIO": "High output",
    "ERO": "Erratic output",
    "AIR": "Abnormal instrument reading",
    "PLU": "Plugged or choked",
    "BRD": "Breakdown",
    "SPO": "Spurious operation",
    "UST": "Spurious stop",
    "ELP": "External leakage, process medium",
    "ELU": "External leakage, utility medium",
    "INL": "Internal leakage",
}
BY_TEST = "functional testing"
# Only what announces itself at once counts as detected. What someone happened to notice does not.
AUTOMATIC = ("continuous condition monitoring", "self-test", "diagnostics")
DETECTIONS = (BY_TEST, "on demand", "inspection", "casual observation", "production interference", *AUTOMATIC)

TRIPS = ("SPO", "UST")
# For these modes it depends on the safe direction: where it is one of these, the failure is no danger.
TOWARDS_SAFETY = {"LOO": ("low",), "HIO": ("high",), "NOO": ("low",)}
BESIDE_THE_POINT = {"FTC": ("open",), "LCP": ("open",), "FTO": ("close",)}
# Whether these matter depends on the leak.
FOR_A_PERSON = ("ELP", "ELU", "INL")


class Suggestion(NamedTuple):
    failure_class: str
    why: str


def mode_code(text: str) -> str | None:
    by_words = {words.casefold(): code for code, words in MODES.items()}
    return text.strip().upper() if text.strip().upper() in MODES else by_words.get(text.strip().casefold())


def safe_direction(failure: Failure) -> str:
    record = failure.tag.record
    return record.approved.trip_direction if record and record.approved else ""


def suggest(failure_mode: str, detection: str, direction: str) -> Suggestion:
    """In doubt, dangerous and undetected. The class is empty where the mode says too little."""
    code = mode_code(failure_mode)
    if code is None:
        return Suggestion("", "Choose a failure mode to get a suggestion.")
    mode = f"“{MODES[code]}”"
    if code in FOR_A_PERSON:
        return Suggestion("", f"{mode}: judge whether the leak could keep the device from the safe state.")
    if direction in BESIDE_THE_POINT.get(code, ()):
        return Suggestion("NONC", f"{mode} does not matter to a device that must {direction} on a trip.")
    detected = detection.strip().casefold() in AUTOMATIC
    found = "It announced itself" if detected else "No automatic diagnostics are known to have found it"
    if code in TRIPS or direction in TOWARDS_SAFETY.get(code, ()):
        return Suggestion("SD" if detected else "SU", f"{mode} leads towards a trip. {found}.")
    doubt = not direction and code in TOWARDS_SAFETY | BESIDE_THE_POINT
    effect = "is taken as dangerous, as the safe direction is not known" if doubt else "can prevent a trip"
    return Suggestion("DD" if detected else "DU", f"{mode} {effect}. {found}.")


def suggestion_for(failure: Failure) -> Suggestion:
    return suggest(failure.failure_mode, failure.detection, safe_direction(failure))
