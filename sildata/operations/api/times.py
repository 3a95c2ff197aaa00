"""An event's day and time in the API. What has no offset is read on the plant's clock."""

from datetime import UTC, date, datetime, time
from typing import Any

from django.core.exceptions import ValidationError
from rest_framework import serializers

from sildata.operations import times
from sildata.plant.models import Plant


class DayField(serializers.DateField):
    def __init__(self, **options: Any) -> None:
        super().__init__(
            help_text="A date. You may send it with its time, as in `2025-06-03 04:10`.", **options
        )

    def to_internal_value(self, value: Any) -> date:
        return times.parse_day_or_time(str(value))


class TimeOfDayField(serializers.CharField):
    def __init__(self) -> None:
        help_text = (
            "Such as `04:10`, in the plant's time zone; empty if it is not known. "
            "The second pass of an hour that comes twice has its offset, as in `02:30+01:00`."
        )
        super().__init__(required=False, allow_blank=True, help_text=help_text)

    def to_internal_value(self, data: Any) -> str:
        text = super().to_internal_value(data)
        try:
            # Without the colon, the number 12 would pass for noon.
            time.fromisoformat(text if ":" in text else "")
        except ValueError:
            raise serializers.ValidationError("Enter a time such as 04:10.") from None
        return text


class MomentField(serializers.DateTimeField):
    """Its serializer puts it in the plant's zone."""

    def enforce_timezone(self, value: datetime) -> datetime:
        return value

    def get_attribute(self, instance: Any) -> Any:
        moment = super().get_attribute(instance)
        return moment and moment.astimezone(instance.zone)


def on_plant_clock(attrs: dict[str, Any], plant: Plant, stored: Any = None) -> None:
    """Rewrites `attrs` as an event stores them."""
    if "date" in attrs or "time" in attrs:
        day = attrs.get("date") or stored.date
        clock = attrs.get("time", stored.time if stored else "")
        if isinstance(day, datetime):
            attrs["date"], attrs["time"] = times.day_and_time(_local("date", day, plant))
        elif clock and not (stored and (day, clock) == (stored.date, stored.time)):
            given = time.fromisoformat(clock)
            if "time" not in attrs:
                # A stored offset belongs to the stored day.
                given = given.replace(tzinfo=None)
            attrs["date"], attrs["time"] = times.day_and_time(
                _local("time", datetime.combine(day, given), plant)
            )
    for name in ("start", "end"):
        if given_moment := attrs.get(name):
            local = _local(name, given_moment, plant)
            if name == "end" and not given_moment.tzinfo:
                local = times.after(local, attrs.get("start") or stored.start)
            attrs[name] = local.astimezone(UTC)


def _local(name: str, moment: datetime, plant: Plant) -> datetime:
    try:
        local = times.on_clock(moment, plant.zone)
        times.refuse_skipped(local)
    except ValidationError as error:
        raise serializers.ValidationError({name: error.messages}) from None
    return local
