"""A plant's time zone, by its name in the IANA database."""

from datetime import date
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from django.core.exceptions import ValidationError
from django.utils import timezone

from sildata.core.names import did_you_mean


def zone_named(name: str) -> ZoneInfo:
    """An empty name means the site's zone."""
    return ZoneInfo(name) if name else timezone.get_default_timezone()


def today_in(name: str) -> date:
    return timezone.localdate(timezone=zone_named(name))


@cache
def zone_names() -> list[str]:
    # "localtime" is the server's own setting, which would change with the server.
    return sorted(available_timezones() - {"localtime", "Factory"})


def validate_zone(name: str) -> None:
    if name not in zone_names():
        raise ValidationError(
            f"“{name}” is not a time zone such as Europe/Oslo.{did_you_mean(name, zone_names())}"
        )
