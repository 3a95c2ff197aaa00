"""Prepare, check, approve. The PDFs are made by `reports.jobs`."""

from datetime import date

from django.core.exceptions import ValidationError
from django.utils import timezone

from reports.kinds import KINDS
from reports.models import Report, Status
from reports.standing import overtaken
from sildata import __version__
from sildata.core.editing import Editor
from sildata.core.jobs import wake
from sildata.core.models import Role
from sildata.core.names import did_you_mean
from sildata.plant.models import Plant, Sif

MOST_GAPS_NAMED = 5


def find_sif(plant: Plant, name: str) -> Sif:
    if sif := plant.sifs.filter(name=name).first():
        return sif
    hint = did_you_mean(name, list(plant.sifs.values_list("name", flat=True)))
    raise ValidationError({"sif": f"Plant {plant} has no SIF “{name}”.{hint}"})


def describe(
    kind: str, plant: Plant | None = None, sif: Sif | None = None, as_of: date | None = None, **scope: object
) -> Report:
    """An unsaved report. Raises ValidationError, keyed by argument."""
    given = {name for name, value in {"plant": plant, "sif": sif, "as_of": as_of, **scope}.items() if value}
    rules = KINDS[kind]
    errors = dict.fromkeys(set(rules.required) - given, f"A {rules.title.lower()} needs this.")
    errors |= dict.fromkeys(
        given - {*rules.required, *rules.optional}, f"A {rules.title.lower()} takes none."
    )
    today = plant.today() if plant else timezone.localdate()
    if as_of and as_of >= today:
        errors["as_of"] = "Choose a day before today, or none for the present."
    # Sorted, as SQLite compares JSON as text when it looks for the document's other revisions.
    narrowed = {name: str(value) for name, value in sorted(scope.items()) if value}
    if errors := errors or rules.refusals(narrowed, today):
        raise ValidationError(errors)
    return Report(kind=kind, plant=plant, sif=sif, as_of=as_of, scope=narrowed)


def prepare(editor: Editor, report: Report) -> Report:
    """Have a draft made of what `describe` gave. A second click finds the first still waiting."""
    same = Report.objects.of_document(report).filter(as_of=report.as_of, prepared_by=editor.user)
    if waiting := same.filter(status=Status.WAITING, attempts=0).first():
        return waiting
    report.prepared_by = editor.user
    report.save()
    editor.note(report, {"Draft": (None, f"asked for: {report.subject}")})
    wake("reports.render", [report.pk])
    return report


def check(editor: Editor, report: Report) -> None:
    report.refresh_from_db()
    if editor.user:
        editor.user.require(Role.ENGINEER, report.plant_id)
    editor.note(report, {"Checked": (None, str(editor.user))})
    _refuse(["It has been checked already."] if report.checked_at else obstacles(report))
    report.checked_by, report.checked_at = editor.user, timezone.now()
    report.save(update_fields=["checked_by", "checked_at"])


def approve(editor: Editor, report: Report) -> None:
    """Issue a checked draft: it is rendered once more, with its signatures and no watermark."""
    report.refresh_from_db()
    if editor.user:
        editor.user.require(Role.APPROVER, report.plant_id)
    _refuse(obstacles(report) or ["It has not been checked yet."] * (report.checked_at is None))
    report.approved_by, report.approved_at = editor.user, timezone.now()
    report.status, report.progress, report.problem = Status.ISSUING, 0, ""
    report.queued_at, report.attempts, report.lease_token, report.lease_until = timezone.now(), 0, None, None
    report.save()
    editor.note(report, {"Approved for issue": (None, str(editor.user))})
    wake("reports.render", [report.pk])


STEPS = {"check": check, "approve": approve}


def obstacles(report: Report) -> list[str]:
    """Why a report can be neither checked nor issued."""
    if report.status != Status.DRAFT:
        return [f"It is not a draft. Its status is: {report.get_status_display().lower()}."]
    if report.as_of:
        return ["A report on an earlier day is for information, and cannot be issued."]
    taken = Report.objects.of_document(report).filter(status__in=[Status.ISSUING, Status.ISSUED])
    if taken.filter(revision__gte=report.revision or 0).exists():
        return [f"Revision {report.revision} has been approved from another draft. Make a new draft."]
    if overtaken([report]):
        return ["What it reports on has changed since it was made. Make a new draft."]
    if report.notes.get("version") != __version__:
        return ["sildata has been updated since it was made, and might print it otherwise. Make a new draft."]
    gaps = KINDS[report.kind].gaps(report.basis)
    more = len(gaps) - MOST_GAPS_NAMED
    return gaps[:MOST_GAPS_NAMED] + [f"There are {more} more like these."] * (more > 0)


def _refuse(reasons: list[str]) -> None:
    if reasons:
        raise ValidationError(reasons)
