"""Finding what a cell names, among the things that the user may see."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from django.db.models import Model

from sildata.core.editing import Editor
from sildata.core.models import Role
from sildata.core.names import did_you_mean, fold
from sildata.core.text_rules import has_line_break, on_one_line
from sildata.exchange.cells.kinds import squash, tidy
from sildata.library.models import EquipmentType, Record, Source
from sildata.plant.models import EquipmentGroup, Plant, Sif, Tag
from sildata.plant.risk.models import RiskGraph, RiskMatrix

# Searching for the nearest name is slow, and a file with hundreds of unknown names has another trouble.
MAX_HINTS = 30


@dataclass(frozen=True)
class Link:
    """How a table names the objects of a model."""

    by: str
    in_plant: bool = False
    created_when_named: bool = False


LINKS: dict[Any, Link] = {
    Plant: Link("code"),
    Source: Link("code"),
    Record: Link("code"),
    EquipmentType: Link("name", created_when_named=True),
    EquipmentGroup: Link("name", created_when_named=True),
    Tag: Link("name", in_plant=True),
    Sif: Link("name", in_plant=True),
    RiskGraph: Link("name"),
    RiskMatrix: Link("name"),
}


class AlreadyRefused(Exception):
    """The row names something whose own row was refused, and that is the one error worth showing."""


class Finder:
    def __init__(self, editor: Editor) -> None:
        self.editor, self.user = editor, editor.user
        self.refused: dict[Any, set[str]] = defaultdict(set)
        self.lenient = False
        self._created: dict[Any, list[str]] = defaultdict(list)
        self._known: dict[tuple[Any, int | None], dict[str, Any]] = {}
        self._shapes: dict[tuple[Any, int | None], dict[str, str]] = {}
        self._untidy: dict[tuple[Any, int | None], dict[str, str]] = {}
        self._broken: dict[Any, dict[str, str]] = {}
        self._hints: dict[tuple[Any, int | None, str], str] = {}

    def forget(self) -> None:
        self._known.clear()
        self._shapes.clear()
        self._untidy.clear()

    def known(self, model: Any, plant: Plant | None = None) -> dict[str, Any]:
        link = LINKS[model]
        scope = model, plant.pk if plant and link.in_plant else None
        if scope not in self._known:
            rows = model.objects.filter(plant=plant) if link.in_plant else model.objects.all()
            # Naming a group joins it, also where only other plants have it so far.
            rows = self.user.visible(rows) if self.user and not link.created_when_named else rows
            self._known[scope] = {getattr(row, link.by): row for row in rows.order_by().iterator()}
        return self._known[scope]

    def as_stored(self, model: Any, name: str, plant: Plant | None = None) -> str:
        """A name that was typed into a form may hold a hard space or the like, which a cell loses."""
        scope = model, plant.pk if plant else None
        if scope not in self._untidy:
            known = self.known(model, plant)
            self._untidy[scope] = {tidy(stored): stored for stored in known if tidy(stored) not in known}
        if has_line_break(name) and name not in self.known(model, plant):
            return self._untidy[scope].get(name, on_one_line(name))
        return self._untidy[scope].get(name, name)

    def with_line_breaks(self, field: Any) -> dict[str, str]:
        """The names with a line break that an earlier release stored in a field, by what a cell reads."""
        if field not in self._broken:
            names = field.model._default_manager.values_list(field.name, flat=True).iterator()
            self._broken[field] = {tidy(name): name for name in names if has_line_break(name)}
        return self._broken[field]

    def editable_plants(self) -> dict[str, Plant]:
        plants = self.known(Plant).items()
        return {code: p for code, p in plants if not self.user or self.user.holds(Role.ENGINEER, p.pk)}

    def plant(self, code: str, *, create: bool) -> Plant:
        may_create = not self.user or self.user.holds_everywhere(Role.ENGINEER)
        plant = self.find(Plant, code, create=create and may_create)
        if self.user and not self.user.holds(Role.ENGINEER, plant.pk):
            raise ValueError(f"You need the engineer role on the plant {code} to import into it.")
        return plant

    def find(self, model: Any, name: str, plant: Plant | None = None, *, create: bool = False) -> Any:
        known, link = self.known(model, plant), LINKS[model]
        if name in known or (name := self.as_stored(model, name, plant)) in known:
            return known[name]
        if create or link.created_when_named or (model is Plant and self.twin(known, name)):
            known[name] = self.twin(known, name) or self._create(model, name)
            return known[name]
        if self.lenient or name in self.refused[model]:
            raise AlreadyRefused
        where = (
            f" in plant {plant}" if link.in_plant else " among yours" * (model is Plant and bool(self.user))
        )
        raise ValueError(
            f"There is no {model._meta.verbose_name} “{name}”{where}.{self._hint(model, plant, name)}"
        )

    def adopt(self, model: Any, name: str) -> bool:
        """Whether this import created it by naming it. If so, its own row now accounts for it."""
        named = name in self._created[model]
        if named:
            self._created[model].remove(name)
        return named

    def creations(self) -> list[str]:
        return [
            f"New {model._meta.verbose_name if len(names) == 1 else model._meta.verbose_name_plural}: "
            f"{', '.join(names[:20])}{f' and {len(names) - 20} more' * (len(names) > 20)}."
            for model, names in self._created.items()
            if names
        ]

    def _create(self, model: Any, name: str) -> Model:
        instance = self.editor.save(model(), {LINKS[model].by: name})
        self._created[model].append(name)
        return instance

    @staticmethod
    def twin(known: dict[str, Any], name: str) -> Any:
        """Names that differ only in case or a full stop are one thing, with one history."""
        bare = fold(name).rstrip(".")
        return known.get(name) or next((r for n, r in known.items() if fold(n).rstrip(".") == bare), None)

    def lookalike(self, model: Any, name: str, plant: Plant | None) -> str | None:
        """A name that was stored before this table, and that a new one may be a slip for: 7 for 007."""
        scope = model, plant.pk if plant else None
        if scope not in self._shapes:
            self._shapes[scope] = {_shape(other): other for other in self.known(model, plant)}
        return self._shapes[scope].get(_shape(name)) if self._shapes[scope] else None

    def _hint(self, model: Any, plant: Plant | None, name: str) -> str:
        key = model, plant.pk if plant else None, name
        if key not in self._hints and len(self._hints) < MAX_HINTS:
            self._hints[key] = did_you_mean(name, self.known(model, plant))
        return self._hints.get(key, "")


def _shape(name: str) -> str:
    return squash(re.sub(r"(?<!\d)0+(?=\d)", "", name))
