"""A table's columns, derived from its model's fields."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from django.db import models

from sildata.core.fields import Hours, Share, label_of
from sildata.exchange.cells import kinds, quantities
from sildata.exchange.links import LINKS

# An empty cell in a field that cannot be empty but has a default.
KEEP: Any = object()

KINDS: dict[type, type[kinds.Kind]] = {
    Hours: quantities.Duration,
    models.FloatField: quantities.Number,
    models.BooleanField: kinds.YesNo,
    models.IntegerField: quantities.Count,
    models.DateTimeField: kinds.Moment,
    models.DateField: kinds.Day,
    models.CharField: kinds.Kind,
    models.TextField: kinds.Kind,
}


@dataclass(frozen=True)
class Column:
    name: str
    # The key of its value in a row: as a rule, the model's field.
    field: str
    label: str
    kind: kinds.Kind
    help: str = ""
    # For a new row.
    required: bool = False
    # What an empty cell means.
    empty: Any = None
    # The model whose objects it names.
    link: Any = None
    synonyms: tuple[str, ...] = ()
    # The way to its value in a query, where that is not `field`.
    path: str = ""


def column_of(
    field: models.Field,
    name: str = "",
    kind: kinds.Kind | None = None,
    synonyms: Iterable[str] = (),
    spellings: Mapping[Any, Iterable[str]] | None = None,
) -> Column | None:
    """None for a field that a cell cannot hold."""
    kind = kind or _kind_of(field, spellings)
    if kind is None:
        return None
    link = field.related_model if field.is_relation else None
    return Column(
        name or (field.name.removesuffix("_h") if isinstance(field, Hours) else field.name),
        field.name,
        label_of(field),
        kind,
        str(field.help_text),
        required=not (field.blank or field.has_default()),
        empty=_empty(field),
        link=link,
        synonyms=tuple(synonyms),
        path=f"{field.name}__{LINKS[link].by}" if link else field.name,
    )


def _kind_of(field: models.Field, spellings: Mapping[Any, Iterable[str]] | None) -> kinds.Kind | None:
    if field.is_relation:
        return kinds.Kind() if field.related_model in LINKS else None
    if field.choices:
        return kinds.Choice(dict(field.flatchoices), spellings)
    if isinstance(field, Share):
        return quantities.Fraction(is_beta=field.is_beta)
    if field.name.endswith("time_s"):
        return quantities.Seconds()
    for suffix, unit in (("_per_y", "1/y"), ("_per_h", "1/h")):
        if field.name.endswith(suffix):
            return quantities.Frequency(unit)
    return next((kind() for base, kind in KINDS.items() if isinstance(field, base)), None)


def _empty(field: models.Field) -> Any:
    if field.null:
        return None
    if isinstance(field, models.BooleanField):
        return KEEP if field.get_default() else False
    if field.has_default() and not field.blank:
        return KEEP
    return "" if isinstance(field, models.CharField | models.TextField) else None
