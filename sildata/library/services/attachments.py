import hashlib

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile

from sildata.core.editing import Editor
from sildata.library.approvers import guard_approved
from sildata.library.models import Attachment, Source

MAX_MEGABYTES = 50


def attach(editor: Editor, source: Source, file: UploadedFile) -> Attachment:
    """Store a document with its hash. The same bytes are not attached to one source twice."""
    if not 0 < (file.size or 0) <= MAX_MEGABYTES * 10**6:
        raise ValidationError({"file": f"The file must hold something, and at most {MAX_MEGABYTES} MB."})
    content = file.read()
    sha256 = hashlib.sha256(content).hexdigest()
    _refuse_a_second_copy(source, sha256)
    name = "".join(filter(str.isprintable, file.name or ""))[-200:] or "document"
    attachment = Attachment(content=content, added_by=editor.user)
    return editor.save(attachment, {"source": source, "name": name, "size": len(content), "sha256": sha256})


def retire_attachment(editor: Editor, attachment: Attachment) -> None:
    """Mark it as replaced or mistaken. The file is kept."""
    _set_retired(editor, attachment, True)


def restore_attachment(editor: Editor, attachment: Attachment) -> None:
    _set_retired(editor, attachment, False)


def _set_retired(editor: Editor, attachment: Attachment, retired: bool) -> None:
    attachment.refresh_from_db(fields=["retired"])
    source, verb = attachment.source, "retire" if retired else "restore"
    if editor.user:
        attachment.check_editable_by(editor.user)
        act = f"Approved rates cite {source}, so to {verb} its documents"
        guard_approved(editor.user, source.revisions.all(), act)
    if attachment.retired == retired:
        return
    if not editor.reason.strip() and source.backs_approved_rates:
        raise ValidationError({"reason": f"Approved rates cite {source}. Say why you {verb} its document."})
    if not retired:
        _refuse_a_second_copy(source, attachment.sha256)
    editor.save(attachment, {"retired": retired})


def _refuse_a_second_copy(source: Source, sha256: str) -> None:
    if same := source.attachments.filter(sha256=sha256, retired=False).defer("content").first():
        raise ValidationError({"file": f"This file is attached already, as {same.name}."})
