"""A revision as plain data, which a run freezes and a report prints."""

from datetime import date
from typing import Any

from sildata.library.derivation.figures import in_unit, rounded
from sildata.library.models import Revision, Source

SOURCE_FIELDS = ("id", *Source.CITED)


def cite(revision: Revision) -> dict[str, Any]:
    """Its content, with the four rates (in `unit`) and the uncertainty as calculations take them."""
    figures, unit = revision.figures, revision.shown_unit
    used = {name: in_unit(rate, unit) for name, rate in figures.rates.items()} | figures.uncertainty
    content: dict[str, Any] = {
        name: value.isoformat() if isinstance(value, date) else value
        for name, value in revision.content().items()
    }
    for name, value in used.items():
        if content[name] is None or rounded(content[name], 12) != rounded(value, 12):
            content[name] = rounded(value)
    in_force = revision.record.approved_id == revision.pk
    if in_force and revision.record.uncompared:
        content["uncompared"] = revision.record.uncompared
    return {
        **content,
        "unit": unit,
        "record_id": revision.record_id,
        "revision_id": revision.pk,
        "revision": revision.number,
        "source": {name: getattr(revision.source, name) for name in SOURCE_FIELDS},
        "equipment": str(revision.equipment or ""),
        "application": revision.application,
        "pfd_fixed": figures.pfd_fixed,
        "derivation": figures.steps,
        "approval": revision.approval,
        "approved_by": revision.approver,
        "approved_at": revision.approved_at.isoformat() if revision.approved_at else None,
        "flags": revision.record.flags if in_force else [],
    }
