from datetime import date, datetime
from functools import cached_property
from typing import Any, ClassVar, NamedTuple
from zoneinfo import ZoneInfo

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone

from sildata.core.models import Editable
from sildata.operations import times
from sildata.operations.times import FIRST_YEAR, When
from sildata.plant.models import Tag

# From the day that a device was taken out to the day that it came back, if it has.
Absence = tuple[date, date | None]


class Conflict(NamedTuple):
    field: str
    message: str


def once(name: str, *fields: str, message: str) -> list[models.BaseConstraint]:
    """An event that was entered by mistake holds no day or time."""
    return [
        models.UniqueConstraint(
            fields=fields, condition=models.Q(void=False), name=name, violation_error_message=message
        )
    ]


class Event(Editable):
    """Never deleted: one that did not happen is marked void, and then counts nowhere."""

    # The field that says when it began, and the one that says when it ended.
    begins: ClassVar[str] = "date"
    ends: ClassVar[str | None] = None
    # The field that holds its tag or SIF.
    owner_field: ClassVar[str] = "tag"

    void = models.BooleanField(
        "entered by mistake", default=False, help_text="It stays in the log, and counts nowhere."
    )

    # Set for an event that moves here with its plant's export: it is taken with its conflicts.
    from_export = False

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return reverse(f"{self._meta.model_name}-event", args=[self.pk])

    @property
    def owner(self) -> Any:
        return getattr(self, self.owner_field)

    @property
    def zone(self) -> ZoneInfo:
        return self.owner.plant.zone

    @property
    def when(self) -> When:
        raise NotImplementedError

    def clean(self) -> None:
        if errors := self.problems() or dict(self._new_conflicts()):
            raise ValidationError(errors)

    def problems(self) -> dict[str, str]:
        errors, today = {}, self.owner.plant.today()
        for name in filter(None, (self.begins, self.ends)):
            if (moment := getattr(self, name)) is None:
                continue
            if moment.year < FIRST_YEAR:
                errors[name] = f"This lies before {FIRST_YEAR}. Check the year."
            elif moment > (timezone.now() if isinstance(moment, datetime) else today):
                errors[name] = self._in_the_future()
        return errors

    def _in_the_future(self) -> str:
        now = times.as_text(timezone.now(), self.zone)
        return f"This lies in the future: it is {now} in the plant's time zone, {self.zone}."

    def conflicts(self) -> list[Conflict]:
        """With other records. A stored event can have some, and the figures allow for that."""
        return []

    def _new_conflicts(self) -> list[Conflict]:
        """A conflict that it has already must not stand in the way of a correction."""
        found = [] if self.void or self.from_export else self.conflicts()
        if found and (stored := type(self)._default_manager.filter(pk=self.pk, void=False).first()):
            known = stored.conflicts()
            return [conflict for conflict in found if conflict not in known]
        return found


class DatedEvent(Event):
    """It has a `date`, and may have a time on that day."""

    date: Any
    # As `times.day_and_time` writes it.
    time = models.CharField(
        max_length=20, blank=True, help_text="Optional. It tells two events of one day apart."
    )

    class Meta:
        abstract = True

    @property
    def when(self) -> When:
        return times.when(self.date, self.time, self.zone) if self.time else When(self.date)

    @property
    def when_text(self) -> str:
        return f"{self.date} {self.time}".strip()

    def problems(self) -> dict[str, str]:
        errors = super().problems()
        if "date" not in errors and (at := self.when.at) and at > timezone.now():
            errors["date"] = self._in_the_future()
        return errors


class TagEvent(Event):
    plant_path = "tag__plant"

    tag = models.ForeignKey(Tag, models.PROTECT)

    class Meta:
        abstract = True

    def plant_key(self) -> int | None:
        return self.tag.plant_id if self.tag_id else None

    @cached_property
    def absences(self) -> list[Absence]:
        """When its tag was out of service. A bulk write sets this, to spare a query for each event."""
        others: Any = self.tag.device_changes.filter(kind="removed", void=False)
        if isinstance(self, others.model):
            others = others.exclude(pk=self.pk)
        return list(others.values_list("date", "returned"))

    def problems(self) -> dict[str, str]:
        errors, tag = super().problems(), self.tag
        if self.void or self.begins in errors:
            return errors
        day = self.when.day
        if tag.in_service and day < tag.in_service:
            errors[self.begins] = f"{tag} has been in service only since {tag.in_service}."
        for removed, returned in self.absences:
            if removed < day < (returned or date.max):
                back = f", and came back on {returned}" if returned else ""
                errors[self.begins] = f"{tag} was taken out of service on {removed}{back}."
        return errors
