"""The one way to write users' data: validated, logged and announced in a single transaction."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from functools import cached_property
from typing import Any, TypeVar

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import models
from django.dispatch import Signal

from sildata.core.database import BATCH, write_transaction
from sildata.core.models import Change, ChangeSet, Editable, Logged, User, Via
from sildata.core.names import NameIndex
from sildata.core.text_rules import NUL, check_reason, text_error

L = TypeVar("L", bound=Logged)
Values = Mapping[str, Any]

# Sent inside the transaction, after its last write, with `change_set` and `touched`:
# {model: {primary key: names of the fields that changed}}.
changed = Signal()


class Editor:
    """Collects one transaction's writes. Get one from `editing`."""

    def __init__(self, user: User | None, via: Via, reason: str) -> None:
        self.user, self.via, self.reason = user, via, reason
        self.touched: dict[type[Logged], dict[int, set[str]]] = defaultdict(lambda: defaultdict(set))
        self._new: dict[type[Logged], list[Logged]] = defaultdict(list)
        self._edited: dict[type[Logged], list[Logged]] = defaultdict(list)
        self._edited_fields: dict[type[Logged], set[str]] = defaultdict(set)
        self._log: list[tuple[Logged, bool, Values]] = []
        self._names = NameIndex()

    @cached_property
    def change_set(self) -> ChangeSet:
        return ChangeSet.objects.create(user=self.user, via=self.via, reason=self.reason)

    def save(self, instance: L, values: Values) -> L:
        """Create or change one object now. Raises ValidationError, keyed by field."""
        if not instance._state.adding:
            # It may have been read before this transaction's turn came.
            instance.refresh_from_db()
        self.stage(instance, values, check_unique=True)
        self.flush()
        return instance

    def stage(self, instance: Logged, values: Values, *, check_unique: bool = False) -> bool:
        """Validate a write and hold it for a bulk `flush`. False if it changes nothing.

        The caller reads `instance` inside this transaction, stages it once between flushes, and sees
        to it that its key is unique. A refused write leaves `instance` as it was.
        """
        model, new = type(instance), instance._state.adding
        differing = values if new else {n: v for n, v in values.items() if not _holds(instance, n, v)}
        if not (new or differing):
            return False
        before = {} if new else {name: getattr(instance, name) for name in differing}
        _assign(instance, differing)
        try:
            _validate_fields(instance, differing)
            self._check_role(instance)
            instance.clean()
            if check_unique:
                instance.validate_unique()
                instance.validate_constraints()
            self._names.take(instance, before)
        except (ValidationError, PermissionDenied):
            _assign(instance, before)
            raise
        if new:
            self._new[model].append(instance)
        else:
            self._edited_fields[model] |= set(differing)
            self._mark_edited(instance)
        logged = {name: [_plain(before.get(name)), _plain(getattr(instance, name))] for name in differing}
        self._log.append(
            (instance, new, {name: pair for name, pair in logged.items() if pair != [None, None]})
        )
        return True

    def note(self, instance: Logged, values: Mapping[str, tuple[str | None, str | None]]) -> None:
        """Log a change to an object's parts, which a service wrote itself: {what: (before, after)}."""
        self._check_role(instance)
        self._mark_edited(instance)
        self._log.append((instance, False, values))

    def flush(self) -> None:
        """Write what is staged. New objects have their primary keys afterwards."""
        for model, instances in self._new.items():
            model._default_manager.bulk_create(instances, BATCH)
        for model, instances in self._edited.items():
            if fields := sorted(self._edited_fields[model]):
                model._default_manager.bulk_update(instances, fields, BATCH)
        Change.objects.bulk_create([self._entry(*entry) for entry in self._log], BATCH)
        for staged in (self._new, self._edited, self._edited_fields, self._log):
            staged.clear()

    def _check_role(self, instance: Logged) -> None:
        if self.user is not None:
            instance.check_editable_by(self.user)

    def _mark_edited(self, instance: Logged) -> None:
        self._edited[type(instance)].append(instance)
        if isinstance(instance, Editable):
            instance.version += 1
            self._edited_fields[type(instance)].add("version")

    def _entry(self, instance: Logged, created: bool, values: Values) -> Change:
        self.touched[type(instance)][instance.pk].update(values)
        return Change(
            change_set=self.change_set,
            kind=instance._meta.label_lower,
            object_id=instance.pk,
            label=str(instance),
            plant_key=instance.plant_key(),
            created=created,
            values=values,
        )


@contextmanager
def editing(user: User | None, via: Via, reason: str = "") -> Iterator[Editor]:
    """All or nothing, within the user's roles. `user` is None on the command line, which may do all."""
    check_reason(reason)
    with write_transaction():
        editor = Editor(user, via, reason)
        yield editor
        editor.flush()
        if editor.touched:
            changed.send(Editor, change_set=editor.change_set, touched=editor.touched)


def _holds(instance: Logged, name: str, value: Any) -> bool:
    if isinstance(value, models.Model):
        return value.pk is not None and instance.serializable_value(name) == value.pk
    return instance.serializable_value(name) == value


def _assign(instance: Logged, values: Values) -> None:
    for name, value in values.items():
        setattr(instance, name, value)


def _validate_fields(instance: Logged, written: Values) -> None:
    errors: dict[str, Any] = {}
    links = set()
    for field in instance._meta.concrete_fields:
        value = getattr(instance, field.attname)
        if field.is_relation:
            # Django would spend a query on each link; the database checks them anyway.
            links.add(field.name)
            if value is None and not field.blank:
                errors[field.name] = "This is required."
        elif isinstance(value, str) and "\0" in value:
            errors[field.name] = NUL
        elif isinstance(value, str) and field.name in written and (fault := text_error(field, value)):
            errors[field.name] = fault
        elif value in (None, "") and field.editable and not field.blank:
            errors[field.name] = "This is required."
    try:
        instance.clean_fields(exclude=links | set(errors))
    except ValidationError as error:
        errors |= error.error_dict
    if errors:
        raise ValidationError(errors)


def _plain(value: Any) -> Any:
    if isinstance(value, models.Model | date):
        return str(value)
    return None if value == "" else value
