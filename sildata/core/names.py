"""Telling names apart, and finding the one that was meant."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import cache
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import models

M = TypeVar("M", bound=models.Model)


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence to append to "not found", or nothing."""
    by_case = {candidate.casefold(): candidate for candidate in known}
    nearest = get_close_matches(name.casefold(), by_case, n=1)
    return f" Did you mean “{by_case[nearest[0]]}”?" if nearest else ""


def fold(name: str) -> str:
    """What is left of a name without its capitals, spacing and invisible characters."""
    if not name.isascii():
        visible = "".join(char for char in name if unicodedata.category(char) != "Cf")
        # Again after folding, which can undo the normal form.
        name = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", visible).casefold())
    return " ".join(name.casefold().split())


def named(objects: "models.QuerySet[M]", field: str, name: str) -> M | None:
    """The one of this name, however it is spelt. An exact match comes first."""
    if exact := objects.filter(**{field: name}).first():
        return exact
    folded, stored = fold(name), objects.order_by("pk").values_list("pk", field)
    return next((objects.get(pk=pk) for pk, other in stored if fold(other) == folded), None)


def twin_message(kind: str, existing: str) -> str:
    return (
        f"The {kind} “{existing}” exists already, and names must differ by more than capitals or spacing. "
        "Use that one, or choose another name."
    )


class NameIndex:
    """Keeps one transaction from giving a thing a name that folds to another's, as “acme” to “ACME”.

    It covers every `name`, `code` or `username` that a model declares unique, alone or within what it
    belongs to. The databases cannot hold this rule: they fold differently, and may hold such twins already,
    which stay usable. The names of each kind are read once, so a bulk import pays one query.
    """

    def __init__(self) -> None:
        self._spellings: dict[tuple[Any, ...], dict[str, set[str]]] = {}

    def take(self, instance: models.Model, before: Mapping[str, Any]) -> None:
        """Note a new or changed name, or raise ValidationError. `before` has the values being replaced."""
        model = type(instance)
        for field, scope in _unique_names(model):
            name, old = getattr(instance, field), before.get(field)
            if not instance._state.adding and old is None:
                continue
            index = self._index(model, field, {key: getattr(instance, key) for key in scope})
            spellings = index[folded := fold(name)]
            # The very same name is left to the model's own unique constraint and message.
            if spellings and name not in spellings and (old is None or fold(old) != folded):
                raise ValidationError({field: twin_message(str(model._meta.verbose_name), min(spellings))})
            if old is not None:
                index[fold(old)].discard(old)
            spellings.add(name)

    def _index(self, model: type[models.Model], field: str, scope: dict[str, Any]) -> dict[str, set[str]]:
        if (key := (model, field, *scope.values())) not in self._spellings:
            index: dict[str, set[str]] = defaultdict(set)
            for name in model._default_manager.filter(**scope).order_by().values_list(field, flat=True):
                index[fold(name)].add(name)
            self._spellings[key] = index
        return self._spellings[key]


@cache
def _unique_names(model: Any) -> list[tuple[str, tuple[str, ...]]]:
    """Each name field, with the columns within which it is unique."""
    meta = model._meta
    keys = [(field.name,) for field in meta.fields if field.unique]
    keys += [constraint.fields for constraint in meta.total_unique_constraints]
    return [
        (name, tuple(meta.get_field(other).attname for other in key if other != name))
        for key in keys
        for name in key
        if name in ("name", "code", "username")
    ]
