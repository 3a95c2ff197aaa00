"""What the tables share during one import."""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from django.core.exceptions import PermissionDenied, ValidationError

from sildata.core.editing import Editor
from sildata.exchange.choices import Undecided
from sildata.exchange.links import AlreadyRefused, Finder
from sildata.exchange.outcome import Outcome, Tally

if TYPE_CHECKING:
    from sildata.exchange.rows import Row


class Batch:
    def __init__(self, editor: Editor, outcome: Outcome, *, approve: bool) -> None:
        self.editor, self.outcome, self.approve = editor, outcome, approve
        self.find = Finder(editor)
        self.tally = Tally("", "")
        # An export may hold what an earlier release stored, and a rule of this one refuses.
        self.from_export = False
        # By table: rows that a later table writes together with its own.
        self.held: dict[str, Any] = {}
        self._digest = hashlib.sha256()

    def begin(self, table: str, title: str) -> None:
        self.editor.flush()
        self.find.forget()
        self.tally = Tally(table, title)
        self.outcome.tables.append(self.tally)

    def created(self, label: object, what: object) -> None:
        self.tally.create(label)
        self.witness(what)

    def changed(self, label: object, what: object, lines: Iterable[tuple[str, str, str]]) -> None:
        """`what` holds the exact values before and after; `lines` shows them."""
        self.tally.change(label, lines)
        self.witness(what)

    def witness(self, what: object) -> None:
        self._digest.update(repr(what).encode())

    def digest(self) -> str:
        return self._digest.hexdigest()

    @contextmanager
    def reporting(self, row: "Row", field: str = "") -> Iterator[None]:
        """Files a refusal under the row, and carries on with the next."""
        try:
            yield
        except AlreadyRefused:
            row.sound = False
        except ValidationError as error:
            errors: dict[str, Any] = (
                error.message_dict if hasattr(error, "error_dict") else {"": error.messages}
            )
            for name, messages in errors.items():
                row.refuse(field or name, " ".join(messages))
        except Undecided as open_point:
            row.ask(field, open_point)
        except (PermissionDenied, ValueError) as error:
            row.refuse(field, str(error))
