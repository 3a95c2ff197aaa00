"""Where a run's target came from, out of what the run froze."""

from calculations.documents import Json, elements
from calculations.engine.targets import performance_level
from calculations.engine.targets.machinery import PFH_LIMITS_BY_PL
from calculations.models import Run
from sildata.core import display
from sildata.plant.risk.requirements import requirement_rows


def performance_band(run: Run) -> str:
    """A sentence on the PL band of the PFH, for a SIF that has an ISO 13849-1 assessment."""
    sheets = run.provenance.get("target", {}).get("assessments", [])
    if not (required := max((sheet.get("required_pl", "") for sheet in sheets), default="")):
        return ""
    pfh = run.result["pfh"]
    if pfh is None or any(element.get("pfd_fixed") for element in elements(run.document).values()):
        return f"PL {required} is required, but this calculation gives no complete PFH to compare with it."
    band = performance_level(pfh)
    limits = (run.document["target"].get("pfh"), *PFH_LIMITS_BY_PL.values())
    shown = max((display.sci(pfh, limit) for limit in limits), key=len)
    return (
        f"The PFH of {shown} per hour lies "
        f"{f'in the band of PL {band}' if band else 'above every PL band'}, and PL {required} is required. "
        "Category and MTTFd are not assessed, so this alone does not show a performance level."
    )


def target_facts(provenance: Json) -> dict[str, str]:
    """For telling what changed between two runs."""
    record = provenance.get("target", {})
    sheets = record.get("assessments", [])
    return {
        "Origin of the target": record.get("origin", "Entered"),
        "Reason to override": record.get("override") or display.MISSING,
        "Assessments": "; ".join(f"{sheet['name']}: {sheet['outcome']}" for sheet in sheets)
        or display.MISSING,
        **requirement_rows(provenance.get("requirements", {}), optional=()),
    }
