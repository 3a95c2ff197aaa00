"""Draft → in review → approved → superseded or withdrawn. Each step's reason is the editor's."""

from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.dispatch import Signal
from django.utils import timezone

from sildata.core.editing import Editor
from sildata.core.models import User, Via
from sildata.library.approvers import require_approver_of
from sildata.library.models import Policy, Record, Revision
from sildata.library.services.revisions import add_revision

Status, Approval = Revision.Status, Revision.Approval

# Sent with `editor` and `record` when a record that had no revision in force gets one, in a preview too.
came_into_force = Signal()

STILL_A_DRAFT = "It is still a draft, and must be sent for review first."
OWN_REVISION = (
    "You wrote this revision, or an unchecked one that it is built on, so someone else must approve it. "
    "If you work alone, an administrator of all plants can let authors approve their own revisions, under "
    "Failure rates → Settings. Reports then say so."
)


def submit(editor: Editor, revision: Revision) -> None:
    """Hand a draft over for review."""
    _expect(revision, "sent for review", *Revision.OPEN)
    if revision.status == Status.DRAFT:
        _move(editor, revision, Status.IN_REVIEW)


def send_back(editor: Editor, revision: Revision) -> None:
    """Make a revision in review a draft again. Its author may do so too."""
    _expect(revision, "sent back", Status.IN_REVIEW)
    _require_author_or_approver(editor.user, revision)
    _require_reason(editor, "Say what must change.")
    _move(editor, revision, Status.DRAFT)


def approve(editor: Editor, revision: Revision) -> None:
    """Put a revision into force, in place of the one approved before it."""
    _expect(revision, "approved", *Revision.OPEN, Status.APPROVED)
    user, record = editor.user, Record.objects.get(pk=revision.record_id)
    require_approver(user, record)
    if revision.status == Status.APPROVED:
        return
    approval = approval_by(user, revision)
    if _unfinished(user, revision):
        raise ValidationError(f"{revision}: {STILL_A_DRAFT}")
    if editor.via in (Via.PAGE, Via.API) and not revision.reason and (before := record.last_in_force):
        _require_reason(editor, f"Say why this replaces revision {before.number}.")
    if record.approved:
        reason = f"Replaced by revision {revision.number}."
        editor.save(record.approved, {"status": Status.SUPERSEDED, "status_reason": reason})
    signature = {"approved_by": user, "approver": str(user or ""), "approved_at": timezone.now()}
    _move(editor, revision, Status.APPROVED, approval=approval, **signature)
    first = record.approved_id is None
    editor.save(record, {"approved": revision})
    if first:
        came_into_force.send(Record, editor=editor, record=record)


def countersign(editor: Editor, revision: Revision) -> Revision:
    """Vouch for figures in force that no second person has checked. They become the next revision."""
    _expect(revision, "countersigned", Status.APPROVED)
    record = Record.objects.get(pk=revision.record_id)
    require_approver(editor.user, record)
    if revision.approval == Approval.CHECKED:
        raise ValidationError(f"{revision} has been checked already, by {revision.approver}.")
    if editor.user is None or editor.user.pk in revision.authors():
        raise PermissionDenied("Only a named approver who did not write a revision can countersign it.")
    if record.draft:
        raise ValidationError(f"{record.draft} is open. Approve or withdraw it first.")
    _require_reason(editor, "Say what you checked.")
    content = revision.content() | {"countersigns": revision.number}
    copy = add_revision(editor, record, content, revision.created_by)
    submit(editor, copy)
    approve(editor, copy)
    return copy


def withdraw(editor: Editor, revision: Revision) -> None:
    """Drop a draft, or take an approved revision out of force, which leaves its SIFs incomplete."""
    _expect(revision, "withdrawn", *Revision.OPEN, Status.APPROVED)
    in_force, record = revision.status == Status.APPROVED, Record.objects.get(pk=revision.record_id)
    if in_force:
        require_approver(editor.user, record)
    else:
        _require_author_or_approver(editor.user, revision)
    _require_reason(editor, "Say why it is withdrawn.")
    _move(editor, revision, Status.WITHDRAWN)
    if in_force:
        editor.save(record, {"approved": None})
    elif before := record.last_in_force:
        editor.save(record, {"latest": before})


def require_approver(user: User | None, record: Record) -> None:
    if user:
        require_approver_of(user, record.revisions.all(), f"Deciding on {record}")


def obstacle(user: User, revision: Revision) -> str:
    """Why this user cannot approve an open revision now, or nothing."""
    try:
        if not user.can_approve:
            return "Approving needs the approver role."
        require_approver(user, revision.record)
        approval_by(user, revision)
    except PermissionDenied as refusal:
        return str(refusal)
    return STILL_A_DRAFT if _unfinished(user, revision) else ""


def approval_by(user: User | None, revision: Revision) -> Revision.Approval:
    """What this user's approval would be worth. Raises PermissionDenied where it is not allowed."""
    if user is None:
        return Approval.UNCHECKED
    if user.pk not in revision.authors():
        return Approval.CHECKED
    if not Policy.objects.filter(single_user=True).exists():
        raise PermissionDenied(OWN_REVISION)
    return Approval.SELF


def _unfinished(user: User | None, revision: Revision) -> bool:
    """Someone else's draft is theirs until it is sent for review. The command line's drafts are nobody's."""
    return bool(user and revision.status == Status.DRAFT and revision.created_by_id not in (None, user.pk))


def _expect(revision: Revision, done: str, *statuses: str) -> None:
    revision.refresh_from_db()
    if revision.status not in statuses:
        state = "a draft" if revision.status == Status.DRAFT else revision.get_status_display().lower()
        raise ValidationError(f"{revision} is {state}, and cannot be {done}.")


def _require_author_or_approver(user: User | None, revision: Revision) -> None:
    if user and user.pk != revision.created_by_id and not user.can_approve:
        raise PermissionDenied("Only the revision's author or an approver can do this.")


def _require_reason(editor: Editor, request: str) -> None:
    if not editor.reason.strip():
        raise ValidationError({"reason": request})


def _move(editor: Editor, revision: Revision, status: str, **values: Any) -> None:
    editor.save(revision, {"status": status, "status_reason": editor.reason, **values})
