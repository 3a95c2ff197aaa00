"""Saved mappings: the choices for a sheet, kept for the next sheet with the same headers."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.core.exceptions import ValidationError

from sildata.core.database import write_transaction
from sildata.core.models import User
from sildata.exchange.cells.dates import ORDERS
from sildata.exchange.choices import SKIP, Remembered
from sildata.exchange.models import SavedMapping
from sildata.exchange.reading.sheets import Line
from sildata.exchange.recognition import column_key

# These belong to one file, not to its layout.
NOT_SAVED = ("plant", "source", "encoding", "failures")


def save_mapping(owner: User | None, name: str, sheet: Mapping[str, Any]) -> SavedMapping:
    """From a sheet of an outcome. It replaces the owner's mapping of that name, or for those headers."""
    if not sheet["columns"]:
        raise ValidationError({"sheet": f"Choose the table of {sheet['name']} before you save its mapping."})
    headers = _signature(column["header"] for column in sheet["columns"])
    answers = {key: answer for key, answer in sheet["answers"].items() if key not in NOT_SAVED}
    with write_transaction():
        for earlier in SavedMapping.objects.filter(owner=owner):
            if earlier.name == name[:200] or earlier.headers == headers:
                earlier.delete()
        return SavedMapping.objects.create(
            owner=owner, name=name[:200], headers=headers, answers=answers | {"table": sheet["table"]}
        )


def mapping_for(top: list[Line], mappings: Sequence[SavedMapping]) -> SavedMapping | None:
    rows = [_signature(cells) for _, cells in top] if mappings else []
    return next((mapping for mapping in mappings if mapping.headers in rows), None)


def remembered(mapping: SavedMapping) -> dict[str, str]:
    return {key: Remembered(answer) for key, answer in mapping.answers.items()}


def in_words(answers: Mapping[str, str]) -> str:
    def words(key: str, answer: str) -> str:
        kind, _, name = key.partition(":")
        if kind == "dates":
            return f"dates with the {ORDERS[answer]}"
        if kind == "unit":
            return f"{name} in {answer}"
        return f"“{name}” {'ignored' if answer == SKIP else f'as {answer}'}" if name else f"{kind} {answer}"

    return ", ".join(words(key, answer) for key, answer in sorted(answers.items()))


def _signature(headers: Iterable[str]) -> list[str]:
    return sorted(column_key(header) for header in headers if header)
