"""Sets the same values on many tags: first the impact, then exactly the change that was shown."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet

from calculations import impact
from calculations.models import SifState
from sildata.core.editing import Editor, editing
from sildata.core.models import Role, User, Via
from sildata.exchange.tables.base import change_lines, differs
from sildata.plant.models import Plant, Tag

FIELDS = (
    *("test_interval_h", "test_coverage", "partial_interval_h", "partial_coverage"),
    *("mttr_h", "record", "equipment_group"),
)
# Every SIF that they serve is calculated twice while the user waits.
MOST_TAGS = 5000
NAMED_REFUSALS = 10


class Outdated(Exception):
    """The tags, the values or what the impact rests on differ from the preview."""


@dataclass(frozen=True)
class Preview:
    # Each tag that changes, with its fields' labels and values before and after.
    changes: list[tuple[Tag, list[tuple[str, str, str]]]]
    unchanged: int
    impact: impact.Impact
    digest: str


class BulkEdit:
    def __init__(self, user: User, chosen: QuerySet[Tag]) -> None:
        """Of the chosen tags, it takes those that the user may edit."""
        user.require(Role.ENGINEER, None)
        plants = [pk for pk in Plant.objects.values_list("pk", flat=True) if user.holds(Role.ENGINEER, pk)]
        self.user, seen = user, user.visible(chosen)
        self.tags = seen.filter(plant__in=plants).select_related("plant", "record", "equipment_group")
        self.count = self.tags.count()
        self.read_only = seen.count() - self.count

    def preview(self, values: Mapping[str, Any]) -> Preview:
        digest = self._digest(values)
        changes = []
        for tag in self.tags.all():
            if before := {name: getattr(tag, name) for name in values if differs(tag, name, values[name])}:
                changes.append((tag, list(change_lines(Tag, before, values))))
        moves = impact.preview(self.user, partial(self._stage, values))
        return Preview(changes, self.count - len(changes), moves, digest)

    def apply(self, values: Mapping[str, Any], digest: str, via: Via, reason: str) -> int:
        """Returns the number of tags changed. Raises Outdated or ValidationError."""
        with editing(self.user, via, reason) as editor:
            if self._digest(values) != digest:
                raise Outdated
            return self._stage(values, editor)

    def _stage(self, values: Mapping[str, Any], editor: Editor) -> int:
        changed, refusals = 0, []
        for tag in self.tags.all():
            try:
                changed += editor.stage(tag, values)
            except ValidationError as error:
                refusals += [
                    f"{tag}, {Tag._meta.get_field(name).verbose_name}: {' '.join(messages)}"  # type: ignore[union-attr]
                    for name, messages in error.message_dict.items()
                ]
        if more := refusals[NAMED_REFUSALS:]:
            refusals[NAMED_REFUSALS:] = [f"… and {len(more)} more."]
        if refusals:
            raise ValidationError(refusals)
        return changed

    def _digest(self, values: Mapping[str, Any]) -> str:
        if not values:
            raise ValidationError("Give at least one value to set.")
        if not 0 < self.count <= MOST_TAGS:
            raise ValidationError(f"The filter gives {self.count:,} tags. It must give 1 to {MOST_TAGS:,}.")
        # A SIF's input changes only with a change set that makes it stale, and a new run follows from that.
        states = SifState.objects.filter(sif__groups__members__tag__in=self.tags.order_by().values("pk"))
        facts = (
            sorted(self.tags.values_list("pk", "version")),
            sorted(set(states.values_list("pk", "stale_since"))),
            [
                (name, str(value), getattr(value, "approved_id", None))
                for name, value in sorted(values.items())
            ],
        )
        return hashlib.sha256(repr(facts).encode()).hexdigest()
