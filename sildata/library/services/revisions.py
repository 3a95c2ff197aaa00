"""Adds revisions. None is ever edited: a correction is the next revision."""

from typing import Any

from django.db.models import Max

from sildata.core.editing import Editor, Values
from sildata.core.models import User
from sildata.library.models import Record, Revision
from sildata.library.rows import clean_rows

# A field that only one style has, by which a record that names no style is known.
_TELLS = {"modes": "oreda", "samples": "field", "lambda_d": "pds", "coverage_d": "pds"}


def revise(editor: Editor, record: Record, values: Values) -> Revision:
    """Add a draft: the record's working revision with `values` changed. If none differs, return that one."""
    editor.flush()
    record.refresh_from_db()
    return revise_from(editor, record, record.working, values)


def revise_from(editor: Editor, record: Record, base: Revision | None, values: Values) -> Revision:
    content = merged(base, values)
    for existing in (base, record.draft):
        if existing and content == existing.content():
            return existing
    return add_revision(editor, record, content, editor.user)


def merged(base: Revision | None, values: Values) -> dict[str, Any]:
    """The whole content. A change of style drops the figures that the new style has no place for."""
    given = {name: _stored(name, value) for name, value in values.items() if name != "style"}
    told = next((style for name, style in _TELLS.items() if given.get(name) not in (None, [])), None)
    style = values.get("style") or told or (base.style if base else Revision.Style.CERTIFICATE.value)
    dropped = Revision.foreign_to(style)
    if base and base.style != style:
        dropped |= set(Revision.BY_STYLE[base.style])
    kept = base.content() if base else {}
    content = {name: _stored(name, None if name in dropped else kept.get(name)) for name in Revision.CONTENT}
    return content | given | {"style": style}


def add_revision(editor: Editor, record: Record, content: Values, author: User | None) -> Revision:
    number = record.revisions.aggregate(last=Max("number"))["last"] + 1 if record.latest_id else 1
    earlier_draft = record.draft
    revision = editor.save(
        Revision(record=record, number=number, created_by=author, reason=editor.reason), content
    )
    if earlier_draft:
        reason = f"Replaced by revision {number} before it was approved."
        editor.save(earlier_draft, {"status": Revision.Status.SUPERSEDED, "status_reason": reason})
    editor.save(record, {"latest": revision})
    return revision


def _stored(name: str, value: Any) -> Any:
    """None empties any field."""
    if name in ("modes", "samples"):
        return clean_rows(name, value)
    return Revision._meta.get_field(name).get_default() if value is None else value  # type: ignore[union-attr]
