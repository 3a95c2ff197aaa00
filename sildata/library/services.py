"""Writes to the library. A source is saved by `Editor.save` or `Editor.stage` alone."""

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from sildata.core.editing import Editor, Values
from sildata.library.models import EquipmentType, Record, Revision


def equipment_type_named(editor: Editor, name: str) -> EquipmentType:
    return EquipmentType.objects.filter(name=name).first() or editor.save(EquipmentType(), {"name": name})


def revise(editor: Editor, record: Record, values: Values) -> Revision:
    """Add a draft: the record's latest revision with `values` changed. If none differs, return that one."""
    editor.flush()
    record.refresh_from_db()
    latest = record.latest
    content = {**(latest.content() if latest else {}), **values}
    if latest and content == latest.content():
        return latest
    if latest and latest.status == Revision.Status.DRAFT:
        editor.stage(latest, {"status": Revision.Status.SUPERSEDED})
    number = latest.number + 1 if latest else 1
    revision = Revision(record=record, number=number, created_by=editor.user, reason=editor.reason)
    editor.save(revision, content)
    editor.save(record, {"latest": revision})
    return revision


def approve(editor: Editor, revision: Revision) -> None:
    """Put a draft into force, in place of the revision approved before it."""
    if editor.user is not None and not editor.user.can_approve:
        raise PermissionDenied("Only an approver or an administrator can approve a rate.")
    revision.refresh_from_db()
    if revision.status == Revision.Status.APPROVED:
        return
    if revision.status != Revision.Status.DRAFT:
        raise ValidationError(f"{revision} has been superseded by a later revision, and cannot be approved.")
    record = Record.objects.get(pk=revision.record_id)
    if record.approved:
        editor.save(record.approved, {"status": Revision.Status.SUPERSEDED})
    editor.save(
        revision,
        {"status": Revision.Status.APPROVED, "approved_by": editor.user, "approved_at": timezone.now()},
    )
    editor.save(record, {"approved": revision})


def save_record(editor: Editor, record: Record, values: Values, *, approved: bool = False) -> None:
    """Create or revise a record from its `code` and revision content, with the equipment type by name."""
    content = dict(values)
    editor.save(record, {"code": content.pop("code", record.code)})
    if "equipment" in content:
        content["equipment"] = (
            equipment_type_named(editor, content["equipment"]) if content["equipment"] else None
        )
    revision = revise(editor, record, content)
    if approved:
        approve(editor, revision)
