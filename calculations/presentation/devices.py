"""What follows from a run's devices and groups alone: coverage, safe failure fraction and common cause."""

import math
from collections import defaultdict
from dataclasses import dataclass

from calculations import documents
from calculations.engine import parse_sif
from calculations.engine.architecture import diagnostic_coverage, safe_failure_fraction
from calculations.models import Run
from calculations.presentation.inputs import capability
from sildata.core import display


@dataclass(frozen=True)
class DeviceRow:
    """Tags that are alike in all of this."""

    tags: list[str]
    record: str
    type: str
    coverage: str
    safe_fraction: str
    capability: str
    on_detected_fault: str


@dataclass(frozen=True)
class CommonCauseRow:
    group: str
    vote: str
    beta: str
    beta_d: str
    beta_spurious: str


def device_rows(run: Run) -> list[DeviceRow]:
    entered = documents.elements(run.document)
    alike: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for element in parse_sif(run.document).elements:
        if not element.lambda_dd:
            response = "None are credited: λDD is zero or not given"
        elif element.dd_trips:
            response = "The channel trips"
        else:
            response = f"The channel is out of service for {display.duration(element.mttr_h)}"
        facts = (
            element.record or display.MISSING,
            element.type or "Not stated",
            rounded_down(diagnostic_coverage(element)),
            rounded_down(safe_failure_fraction(element)),
            capability(entered[element.tag]),
            response,
        )
        alike[facts].append(element.tag)
    return [DeviceRow(tags, *facts) for facts, tags in alike.items()]


def common_cause_rows(run: Run) -> list[CommonCauseRow]:
    """The redundant groups, with their shares before any scaling to the vote."""
    entered = documents.named_groups(run.document)
    return [
        CommonCauseRow(
            group.name,
            str(group.vote),
            *(
                display.percent(getattr(group, key)) + " (assumed)" * (key not in entered[group.name])
                for key in ("beta", "beta_d", "beta_spurious")
            ),
        )
        for group in parse_sif(run.document).groups
        if group.redundant
    ]


def rounded_down(share: float | None) -> str:
    """89.96% must not read as the 90% that earns a higher SIL."""
    return display.MISSING if share is None else f"{math.floor(round(share * 1000, 6)) / 10:.1f}%"
