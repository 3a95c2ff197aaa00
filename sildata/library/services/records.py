from sildata.core.editing import Editor, Values
from sildata.core.models import Via
from sildata.core.names import named
from sildata.library.models import EquipmentType, Record, Revision
from sildata.library.services.governance import approve, submit
from sildata.library.services.revisions import add_revision, merged, revise_from


def equipment_type_named(editor: Editor, name: str) -> EquipmentType:
    """Whatever its capitals: two spellings would keep like records from being compared."""
    return named(EquipmentType.objects.all(), "name", name) or editor.save(EquipmentType(), {"name": name})


def save_record(
    editor: Editor, record: Record, values: Values, *, approved: bool = False, submitted: bool = False
) -> Revision:
    """Create or revise a record from its `code` and revision content, with the equipment type by name.

    Returns the revision that holds these values, which is an existing one where nothing differs.
    """
    content = dict(values)
    editor.save(record, {"code": content.pop("code", record.code)})
    if "equipment" in content:
        name = content["equipment"]
        content["equipment"] = equipment_type_named(editor, name) if name else None
    in_bulk = editor.via in (Via.IMPORT, Via.COMMAND)
    if in_bulk and record.approved and merged(record.approved, content) == record.approved.content():
        # Reading an export back must leave a colleague's draft alone.
        return record.approved
    # What is approved at once must not take in the rest of a draft that nobody has reviewed.
    base = record.approved if approved and record.approved else record.working
    revision = revise_from(editor, record, base, content)
    if revision.status == Revision.Status.WITHDRAWN and not in_bulk and content:
        # A person may propose withdrawn figures again; importing an old file again does not.
        revision = add_revision(editor, record, revision.content(), editor.user)
    if revision.open and (submitted or (approved and editor.user)):
        submit(editor, revision)
    if revision.open and approved:
        approve(editor, revision)
    return revision
