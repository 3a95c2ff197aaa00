from datetime import date, datetime
from functools import cached_property
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone

from sildata.core.models import Editable
from sildata.plant.models import Tag

# From the day that a device was taken out to the day that it came back, if it has.
Absence = tuple[date, date | None]
# An earlier year is a slip of the keyboard.
FIRST_YEAR = 1950


def day_of(moment: date) -> date:
    return timezone.localdate(moment) if isinstance(moment, datetime) else moment


def once(name: str, *fields: str, message: str) -> list[models.BaseConstraint]:
    return [
        models.UniqueConstraint(
            fields=fields, name=name, violation_error_message=f"{message} Correct that one instead."
        )
    ]


class Event(Editable):
    """Never deleted: one that did not happen is marked void, and then counts nowhere."""

    # The field that says when it began, and the one that says when it ended.
    begins: ClassVar[str] = "date"
    ends: ClassVar[str | None] = None

    void = models.BooleanField(
        "entered by mistake", default=False, help_text="It stays in the log, and counts nowhere."
    )

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return reverse(f"{self._meta.model_name}-event", args=[self.pk])

    def clean(self) -> None:
        if errors := self.problems():
            raise ValidationError(errors)

    def problems(self) -> dict[str, str]:
        errors = {}
        moments = {name: getattr(self, name) for name in (self.begins, self.ends) if name}
        for name, moment in moments.items():
            if moment and moment > (timezone.now() if isinstance(moment, datetime) else timezone.localdate()):
                errors[name] = "This lies in the future. Record only what has happened."
            elif moment and moment.year < FIRST_YEAR:
                errors[name] = f"This lies before {FIRST_YEAR}. Check the year."
        if self.ends and moments[self.ends] and moments[self.ends] < moments[self.begins]:
            errors[self.ends] = "Cannot be before the start."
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
        day = day_of(getattr(self, self.begins))
        if tag.in_service and day < tag.in_service:
            errors[self.begins] = f"{tag} has been in service only since {tag.in_service}."
        for removed, returned in self.absences:
            if removed < day < (returned or date.max):
                back = f", and came back on {returned}" if returned else ""
                errors[self.begins] = f"{tag} was taken out of service on {removed}{back}."
        return errors
