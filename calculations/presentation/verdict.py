"""What a result says, and what limits it."""

from dataclasses import dataclass

from calculations.documents import Json
from calculations.models import COMFORTABLE_MARGIN, Verdict
from calculations.presentation.spread import chance
from sildata.core import display

CRITERIA = {
    "pfd_avg": "PFDavg",
    "pfh": "PFH",
    "architecture": "Architectural constraints",
    "systematic": "Systematic capability",
    "spurious_trip_rate": "Spurious trip rate",
}
LEVELS = ("architecture", "systematic")


@dataclass(frozen=True)
class Check:
    label: str
    required: str
    achieved: str
    met: bool | None


@dataclass(frozen=True)
class Summary:
    verdict: str
    marginal: bool
    headline: str
    explanation: list[str]
    target: str
    achieved: str
    measure_label: str
    measure: str
    risk_reduction: float | None
    checks: list[Check]
    # By criterion, and as `measure` for the one that is judged. No figure may be rounded across its limit.
    limits: dict[str, float | None]


def summarise(document: Json, result: Json) -> Summary:
    measure = measure_of(document)
    target = display.target(document.get("target", {}))
    margin = result["margin"]
    marginal = result["verdict"] == Verdict.MEETS and margin is not None and margin < COMFORTABLE_MARGIN
    headline = {
        Verdict.MEETS: f"Meets its target of {target}" + ", with little margin" * marginal,
        Verdict.MISSES: f"Misses its target of {target}" if document.get("target") else "Acts too late",
        Verdict.NOT_ASSESSED: f"Not shown to meet its target of {target}",
        Verdict.NO_TARGET: "No target is set",
    }[result["verdict"]]
    required = {check["criterion"]: check["required"] for check in result["checks"]}
    limits = {name: required.get(name) for name in ("pfd_avg", "pfh", "spurious_trip_rate")}
    return Summary(
        verdict=result["verdict"],
        marginal=marginal,
        headline=headline,
        explanation=[
            *map(_shortfall, (c for c in result["checks"] if not c["met"])),
            *_limits(result, measure),
        ],
        target=target,
        achieved=display.sil(result["sil"]["achieved"]),
        measure_label=CRITERIA[measure],
        measure=display.sci(result[measure], limits[measure]),
        risk_reduction=1 / result["pfd_avg"] if result["pfd_avg"] else None,
        checks=[_check(check) for check in result["checks"]],
        limits=limits | {"measure": limits[measure]},
    )


def measure_of(document: Json) -> str:
    """The figure that a SIF's mode is judged on."""
    return "pfd_avg" if document.get("mode", "low_demand") == "low_demand" else "pfh"


def _check(check: Json) -> Check:
    criterion, required, achieved = check["criterion"], check["required"], check["achieved"]
    if criterion in LEVELS:
        return Check(CRITERIA[criterion], display.sil(required), display.sil(achieved), check["met"])
    if criterion == "response_time":
        limit, taken = display.number(required), display.number(achieved)
        return Check("Response time", f"under {limit} s", f"{taken} s", check["met"])
    if criterion not in CRITERIA:
        return Check(
            "Chance of meeting the limit",
            f"at least {required:.0%}",
            chance({"p_meets_target": achieved}) or display.MISSING,
            check["met"],
        )
    unit = "" if criterion == "pfd_avg" else " /h"
    return Check(
        CRITERIA[criterion],
        f"limit {display.limit(required)}{unit}",
        display.sci(achieved, required) + unit,
        check["met"],
    )


def _shortfall(check: Json) -> str:
    row = _check(check)
    if row.met is None:
        return f"{row.label} could not be assessed; the warnings say why."
    if check["criterion"] == "response_time":
        return (
            f"Too slow, whatever its SIL: it responds in {row.achieved}, and the process safety time is "
            f"{display.number(check['required'])} s."
        )
    if row.required.startswith("limit"):
        return f"{row.label} is {row.achieved}, against a {row.required.replace('limit', 'limit of')}."
    return f"{row.label}: {row.achieved}, where {row.required} is needed."


def _limits(result: Json, measure: str) -> list[str]:
    sentences = []
    names = {"failure_measure": CRITERIA[measure], **{level: CRITERIA[level].lower() for level in LEVELS}}
    if result["sil"]["achieved"] is not None and result["sil"]["limited_by"]:
        *first, last = (names[name] for name in result["sil"]["limited_by"])
        reasons = f"{', '.join(first)} and {last}" if first else last
        level = result["sil"]["achieved"]
        sentences.append(f"It reaches {f'SIL {level}' if level else 'no SIL'}, limited by {reasons}.")
    parts = [part for part in result["subsystems"] if part[measure]]
    if len(parts) > 1:
        largest = max(parts, key=lambda part: part[measure])
        share = display.portion(largest[measure] / sum(part[measure] for part in parts))
        sentences.append(f"The largest part of {CRITERIA[measure]} comes from {largest['name']} ({share}).")
    return sentences
