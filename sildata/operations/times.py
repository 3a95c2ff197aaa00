"""The day and the time of an event, on its plant's clock.

The time of day is kept as the text that the clock showed, such as 04:10, so it stays beside its date
when the plant's zone is corrected. When summer time ends, one hour comes twice: a time in the second
pass carries its offset from UTC, as in 02:30+01:00.
"""

from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.dateparse import parse_date, parse_datetime

# An earlier year is a slip of the keyboard.
FIRST_YEAR = 1950


class When(NamedTuple):
    day: date
    # In UTC. None if only the day is known.
    at: datetime | None = None

    def is_before(self, other: "When") -> bool:
        """Only if that is certain: on one day, it takes both times."""
        return self.at < other.at if self.at and other.at else self.day < other.day


def start_of(day: date, zone: tzinfo | None = None) -> datetime:
    """In the site's zone, unless one is given."""
    return timezone.make_aware(datetime.combine(day, time.min), zone)


def end_of(day: date, zone: tzinfo | None = None) -> datetime:
    """The first moment that no longer belongs to the day."""
    return start_of(day + timedelta(days=1), zone)


def on_clock(moment: datetime, zone: tzinfo) -> datetime:
    """A moment with no zone of its own is one that the plant's clock showed."""
    if not 1 < moment.year < 9999:
        raise ValidationError("Check the year.")
    return moment.astimezone(zone) if moment.tzinfo else moment.replace(tzinfo=zone)


def _clock_shift(local: datetime) -> float:
    return local.replace(fold=1).timestamp() - local.replace(fold=0).timestamp()


def is_repeated(local: datetime) -> bool:
    return _clock_shift(local) > 0


def is_skipped(local: datetime) -> bool:
    return _clock_shift(local) < 0


def refuse_skipped(local: datetime) -> None:
    if is_skipped(local):
        raise ValidationError(
            f"There was no {local:%H:%M} on {local.date()} in {local.tzinfo}: the clocks went forward."
        )


def day_and_time(local: datetime) -> tuple[date, str]:
    """As an event stores them. 00:00 counts as no time: programs add it to a plain date."""
    text = local.isoformat(" ", "seconds" if local.second else "minutes").partition(" ")[2]
    if not (local.fold and is_repeated(local)):
        text = text[: 8 if local.second else 5]
    return local.date(), "" if text == "00:00" else text


def local_time(day: date, time_of_day: str, zone: tzinfo) -> datetime:
    """The reverse of `day_and_time`."""
    clock = time.fromisoformat(time_of_day or "00:00")
    return datetime.combine(day, clock.replace(fold=1 if clock.tzinfo else 0), zone)


def when(day: date, time_of_day: str, zone: tzinfo) -> When:
    return When(day, local_time(day, time_of_day, zone).astimezone(UTC) if time_of_day else None)


def as_text(moment: datetime, zone: tzinfo) -> str:
    """To the minute, as pages and reports show it."""
    day, time_of_day = day_and_time(moment.astimezone(zone).replace(second=0))
    return f"{day} {time_of_day or '00:00'}"


def parse_day_or_time(text: str) -> date | datetime:
    try:
        found = parse_date(text.strip()) or parse_datetime(text.strip())
    except ValueError:
        found = None
    if found is None:
        raise ValidationError("Enter a date such as 2025-06-03, or with its time: 2025-06-03 04:10.")
    return found


def as_moment(given: date) -> datetime:
    return given if isinstance(given, datetime) else datetime.combine(given, time.min)


def as_day(given: date) -> date:
    return given.date() if isinstance(given, datetime) else given


def after(end: datetime, start: datetime | None) -> datetime:
    """From 02:45 until 02:15 is half an hour, if the clocks went back in between."""
    if start and is_repeated(end) and end.timestamp() < start.timestamp():
        return end.replace(fold=1)
    return end
