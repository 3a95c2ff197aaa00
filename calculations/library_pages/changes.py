"""Each change as a function of an editor, so that the preview and the real thing are the same code."""

from collections.abc import Collection, Sequence

from django.core.exceptions import ValidationError

from calculations.review import Change
from sildata.core.database import batches
from sildata.core.editing import Editor
from sildata.core.models import User
from sildata.library import services
from sildata.library.models import Record, Revision
from sildata.plant.models import Tag


def approval(revisions: Sequence[Revision]) -> Change:
    def change(editor: Editor) -> None:
        for revision in _afresh(revisions):
            services.approve(editor, revision)

    return change


def withdrawal(revision: Revision) -> Change:
    def change(editor: Editor) -> None:
        if editor.user is None:
            # The preview comes before the reason is asked for.
            editor.reason = editor.reason or "Preview"
        services.withdraw(editor, *_afresh([revision]))

    return change


def replacement(user: User, record: Record, by: Record, tag_ids: Collection[int]) -> Change:
    """Give the chosen tags of `record` another record, all or none."""

    def change(editor: Editor) -> None:
        if by == record:
            raise ValidationError({"by": "Choose another record than the one to replace."})
        if not Record.objects.filter(pk=by.pk).exclude(approved=None).exists():
            raise ValidationError({"by": f"{by} has no approved revision, so its SIFs would be incomplete."})
        using = user.visible(Tag.objects.filter(record=record))
        tags = [tag for ids in batches(set(tag_ids)) for tag in using.filter(pk__in=ids)]
        if not tag_ids:
            raise ValidationError({"tags": "Choose at least one tag."})
        if lost := len(set(tag_ids)) - len(tags):
            raise ValidationError(
                {"tags": f"{lost} of the chosen tags do not use {record}, or no longer do."}
            )
        for tag in tags:
            tag.check_editable_by(user)
            editor.stage(tag, {"record": by})

    return change


def _afresh(revisions: Sequence[Revision]) -> list[Revision]:
    """A preview is rolled back in the database, and must leave no mark on the caller's objects either."""
    return [Revision.objects.get(pk=revision.pk) for revision in revisions]
