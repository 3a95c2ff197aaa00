"""A SIF's latest result as programs get it, from the API and from `sildata results`."""

from typing import Any

from calculations.models import SifState

BULKY = ("curve", "assumptions")


def latest_result(state: SifState) -> dict[str, Any]:
    run = state.shown_run
    if run:
        figures = {key: value for key, value in run.result.items() if key not in BULKY}
    else:
        figures = {
            **dict.fromkeys(("method", "pfd_avg", "pfh", "spurious_trip_rate", "verdict", "meets_target")),
            "sil": dict.fromkeys(("failure_measure", "architecture", "systematic", "achieved")),
            "warnings": [],
            "subsystems": [],
        }
    return {
        **figures,
        "name": state.sif.name,
        "status": state.status,
        "problems": state.problems,
        "run": run.pk if run else None,
        "calculated_at": run.created_at.isoformat() if run else None,
    }
