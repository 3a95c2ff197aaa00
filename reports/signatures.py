"""Who prepared, checked and approved a report."""

from datetime import datetime
from typing import NamedTuple

from reports.models import Report
from sildata.core.models import User

STEPS = ("prepared", "checked", "approved")


class Signature(NamedTuple):
    step: str
    name: str
    at: datetime | None


def signatures(report: Report) -> list[Signature]:
    """With no date where the step has not been taken."""
    return [
        Signature(step.capitalize(), _name(getattr(report, f"{step}_by")), getattr(report, f"{step}_at"))
        for step in STEPS
    ]


def signature_warnings(report: Report) -> list[str]:
    """A small site may have nobody else to ask. It may go ahead, but the reader is told."""
    own = [
        step
        for step in STEPS[1:]
        if report.prepared_by and getattr(report, f"{step}_by") == report.prepared_by
    ]
    if own:
        return [f"This report was {' and '.join(own)} by the person who prepared it."]
    alone = report.checked_by and report.checked_by == report.approved_by
    return ["This report was checked and approved by the same person."] if alone else []


def _name(user: User | None) -> str:
    if user is None:
        return "Command line"
    return f"{user.get_full_name()} ({user.username})" if user.get_full_name() else user.username
