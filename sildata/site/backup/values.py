"""How a column's values are written, the same from either database."""

import json
import math
from collections.abc import Callable
from datetime import UTC, date, datetime
from typing import Any, NamedTuple
from uuid import UUID

from django.db import DEFAULT_DB_ALIAS, connection, connections, models

from sildata.site.backup.manifest import BackupError

Convert = Callable[[Any], Any]


class Coding(NamedTuple):
    write: Convert
    read: Convert


BINARY, JSON = "BinaryField", "JSONField"
# JSON has a form for these. A JSON column travels as its text, and a binary one as the name of a member.
PLAIN = {
    *("AutoField", "BigAutoField", "IntegerField", "BigIntegerField", "SmallIntegerField"),
    *("PositiveIntegerField", "PositiveBigIntegerField", "PositiveSmallIntegerField"),
    *("BooleanField", "CharField", "TextField", JSON, BINARY),
}
CODINGS = {
    "FloatField": Coding(lambda number: number if math.isfinite(number) else repr(number), float),
    "DateField": Coding(date.isoformat, date.fromisoformat),
    "DateTimeField": Coding(lambda moment: moment.astimezone(UTC).isoformat(), datetime.fromisoformat),
    "UUIDField": Coding(str, UUID),
}


def kind(field: models.Field) -> str:
    return kind(field.target_field) if isinstance(field, models.ForeignKey) else field.get_internal_type()


def coding(field: models.Field) -> Coding | None:
    """None where a value is written as it is."""
    if kind(field) not in PLAIN and kind(field) not in CODINGS:
        raise BackupError(f"The format has no form for {field}, a {kind(field)}.")
    return CODINGS.get(kind(field))


def for_database(field: models.Field) -> Convert | None:
    if (found := coding(field)) is None:
        return None
    # Bound once: the `connection` proxy is slow over millions of values.
    database = connections[DEFAULT_DB_ALIAS]
    return lambda value: field.get_db_prep_value(found.read(value), database, prepared=True)


def respelled(text: str) -> str:
    """PostgreSQL's JSON as Django would write it, since SQLite compares JSON by its text.

    Otherwise a report would not find its earlier revisions by its scope, whose keys are in this order.
    """
    return json.dumps(json.loads(text), sort_keys=True)


def convert(row: list[Any], converters: dict[int, Convert]) -> list[Any]:
    for place, converter in converters.items():
        if row[place] is not None:
            row[place] = converter(row[place])
    return row


def misfit(field: models.Field, value: Any) -> str:
    """Why PostgreSQL cannot hold a value that SQLite took."""
    if isinstance(value, str):
        if kind(field) == JSON:
            return "holds a NUL character" * ("\\u0000" in value.replace("\\\\", ""))
        if "\0" in value:
            return "holds a NUL character"
        if kind(field) == "CharField" and field.max_length and len(value) > field.max_length:
            return f"has {len(value)} characters, but the limit is {field.max_length}"
    elif isinstance(value, int) and kind(field).endswith("IntegerField"):
        low, high = connection.ops.integer_field_range(kind(field))
        if not low <= value <= high:
            return f"is {value}, but the limit is {high if value > high else low}"
    return ""
