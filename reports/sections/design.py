"""What the design verdicts say of a plant's SIFs, for the report that judges them as operated."""

from calculations.documents import Json
from calculations.models import Verdict
from reports.history import sif_entries
from reports.register import Register
from reports.sections.records import record_warnings
from sildata.library.models import Source
from sildata.plant.models import Sif


def design_findings(plant_id: int) -> Json:
    """As operated, only PFDavg or PFH is judged. A SIF within that limit may still miss its target."""
    register = Register(sif_entries(Sif.objects.filter(plant=plant_id, retired=False), None))
    short = (row for row in register.rows if row.standing in (Verdict.MISSES, Verdict.NOT_ASSESSED))
    # The follow-up report has a warning of its own for the illustrative ones.
    real = (row for row in register.records() if row.citation["source"]["kind"] != Source.Kind.ILLUSTRATIVE)
    return {
        "short": {row.sif["name"]: row.label for row in short},
        "warnings": record_warnings((row.code, row.citation) for row in real),
    }
