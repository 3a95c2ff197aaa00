"""Ties a change to its review, so that only the values that were shown can be saved."""

import hashlib
import json
from dataclasses import dataclass

from django.core.exceptions import ValidationError

from calculations.impact import Change, Impact, as_previewed, preview
from sildata.core.editing import Editor
from sildata.core.models import Change as Entry
from sildata.core.models import User

NOT_REVIEWED = "These are not the values that were reviewed. Review them again."


class NotReviewed(ValidationError):
    pass


@dataclass(frozen=True)
class Review:
    impact: Impact
    # What the change would write to the log. They are not stored.
    entries: list[Entry]

    @property
    def digest(self) -> str:
        return f"{self.impact.as_of}-{_hash(self.entries)}"


def review(user: User, change: Change) -> Review:
    """Raises ValidationError."""
    entries: list[Entry] = []

    def recorded(editor: Editor) -> None:
        change(editor)
        entries.extend(_written(editor))

    return Review(preview(user, recorded), entries)


def as_reviewed(change: Change, digest: str) -> Change:
    """`change`, refused unless it writes just what the review showed, and to SIFs that are as they were."""
    as_of, _, shown = digest.partition("-")

    def checked(editor: Editor) -> None:
        (as_previewed(change, as_of) if shown else change)(editor)
        if (entries := _written(editor)) and _hash(entries) != shown:
            raise NotReviewed(NOT_REVIEWED)

    return checked


def _written(editor: Editor) -> list[Entry]:
    editor.flush()
    return list(editor.change_set.changes.order_by("pk")) if editor.touched else []


def _hash(entries: list[Entry]) -> str:
    facts = sorted(json.dumps([each.kind, each.object_id, each.values], sort_keys=True) for each in entries)
    return hashlib.sha256("\n".join(facts).encode()).hexdigest()
