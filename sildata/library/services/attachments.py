import hashlib

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile

from sildata.core.editing import Editor
from sildata.library.models import Attachment, Source

MAX_MEGABYTES = 50


def attach(editor: Editor, source: Source, file: UploadedFile) -> Attachment:
    """Store a document with its hash. The same bytes are not attached to one source twice."""
    if not 0 < (file.size or 0) <= MAX_MEGABYTES * 10**6:
        raise ValidationError({"file": f"The file must hold something, and at most {MAX_MEGABYTES} MB."})
    content = file.read()
    sha256 = hashlib.sha256(content).hexdigest()
    if same := source.attachments.filter(sha256=sha256, retired=False).defer("content").first():
        raise ValidationError({"file": f"This file is attached already, as {same.name}."})
    name = "".join(filter(str.isprintable, file.name or ""))[-200:] or "document"
    attachment = Attachment(content=content, added_by=editor.user)
    return editor.save(attachment, {"source": source, "name": name, "size": len(content), "sha256": sha256})
