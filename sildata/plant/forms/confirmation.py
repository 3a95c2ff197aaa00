"""A save that reaches other things says what it touches, and waits for a second click."""

import hashlib
from collections.abc import Sequence

from django.core.exceptions import ValidationError

from sildata.core.forms import EditForm


class NotConfirmed(ValidationError):
    """Its messages are the effects. Raising it rolls the save back."""


class ConfirmingForm(EditForm):
    effects: Sequence[str] = ()

    def confirm(self, effects: list[str]) -> None:
        """Call it at the end of `write`. A confirmation holds only for the effects that were shown."""
        if effects and self.data.get("confirmed") != _digest(effects):
            raise NotConfirmed(effects)

    def show_refusal(self, error: ValidationError) -> None:
        if isinstance(error, NotConfirmed):
            self.effects = error.messages
        else:
            super().show_refusal(error)

    def effects_digest(self) -> str:
        return _digest(self.effects)


def _digest(effects: Sequence[str]) -> str:
    return hashlib.sha256("\n".join(effects).encode()).hexdigest()
