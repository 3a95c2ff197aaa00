"""Ties a change to its preview, so that only what was shown can be saved."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Callable, Iterable

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db.models import Model

from calculations.staleness import affected_sifs
from sildata.core.editing import Editor
from sildata.core.models import Change as Entry

Change = Callable[[Editor], object]

OVERTAKEN = "Someone has changed what the impact rests on since it was shown. Look at it again."
NOT_REVIEWED = "These are not the values that were reviewed. Review them again."
# Who decided on a revision, when and why. A preview cannot know these.
SIGNATURE = {"approval", "approver", "approved_by", "approved_at", "status_reason"}


class NotAsPreviewed(ValidationError):
    pass


def written(editor: Editor) -> list[Entry]:
    editor.flush()
    return list(editor.change_set.changes.order_by("pk")) if editor.touched else []


def digest_of(as_of: int, entries: list[Entry]) -> str:
    """Of the log's last entry before a change, and of the entries that the change writes."""
    return f"{as_of}-{_hash(entries)}"


def as_previewed(change: Change, digest: str | None, also_shown: Iterable[Model] = ()) -> Change:
    """`change`, refused unless it writes just what its preview did, to SIFs and `also_shown` as they were."""
    if digest is None:
        return change
    as_of, _, shown = digest.partition("-")
    last = int(as_of) if as_of.isdecimal() and len(as_of) < 18 else None

    def checked(editor: Editor) -> None:
        since = _touched_since(last)
        change(editor)
        entries = written(editor)
        # After the change, since it can bring a SIF a record that was revised meanwhile.
        shared = affected_sifs(since).keys() & affected_sifs(editor.touched).keys()
        if shared or any(each.pk in since[type(each)] for each in also_shown):
            raise NotAsPreviewed(OVERTAKEN)
        if entries and (last is None or _hash(entries) != shown):
            raise NotAsPreviewed(NOT_REVIEWED)

    return checked


def _touched_since(last: int | None) -> dict[type[Model], dict[int, set[str]]]:
    since: dict[type[Model], dict[int, set[str]]] = defaultdict(lambda: defaultdict(set))
    entries = Entry.objects.none() if last is None else Entry.objects.filter(pk__gt=last)
    for kind, pk, values in entries.values_list("kind", "object_id", "values").iterator():
        since[apps.get_model(kind)][pk].update(values)
    return since


def _hash(entries: list[Entry]) -> str:
    facts = (
        [each.kind, each.object_id, {n: pair for n, pair in each.values.items() if n not in SIGNATURE}]
        for each in entries
    )
    lines = sorted(json.dumps(fact, sort_keys=True) for fact in facts)
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()
