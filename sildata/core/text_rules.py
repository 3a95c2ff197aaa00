"""What users' text must keep to, wherever it comes in. What an earlier release stored is left as it is."""

import re

from django.core.exceptions import ValidationError
from django.db import models

MAX_REASON = 2_000
# What a cell of a workbook holds, so that every text can be exported.
MAX_TEXT = 32_767
NUL = "Contains a NUL character, which cannot be stored."
LINE_BREAK = "A name cannot contain a line break."

_BREAKS = re.compile("[\n\r\v\f\x85\u2028\u2029]")
_NAMES = ("name", "code", "username", "reference", "document_number")


def is_name(field: models.Field) -> bool:
    """An assessment's `reference` is a long remark, unlike a failure's."""
    return isinstance(field, models.CharField) and field.name in _NAMES and (field.max_length or 0) <= 200


def has_line_break(text: str) -> bool:
    return bool(_BREAKS.search(text))


def on_one_line(text: str) -> str:
    return " ".join(filter(None, map(str.strip, _BREAKS.split(text)))) if has_line_break(text) else text


def text_error(field: models.Field, text: str) -> str:
    """Why this cannot be the field's new value, or nothing."""
    if is_name(field) and has_line_break(text):
        return LINE_BREAK
    return _too_long("This text", text, MAX_TEXT) if isinstance(field, models.TextField) else ""


def check_reason(reason: str) -> None:
    if error := NUL if "\0" in reason else _too_long("The reason", reason, MAX_REASON):
        raise ValidationError({"reason": error})


def _too_long(what: str, text: str, limit: int) -> str:
    return f"{what} has {len(text):,} characters. The limit is {limit:,}." if len(text) > limit else ""
