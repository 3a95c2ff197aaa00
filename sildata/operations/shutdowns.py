"""When a shutdown proves nothing about a device, and so cannot count as its proof test."""

from datetime import datetime, timedelta, tzinfo

from sildata.operations.times import When, end_of, start_of

# Logs differ by some minutes on the time of one trip.
SAME_TRIP = timedelta(hours=1)


def during_bypass(shutdown: When, start: datetime, end: datetime | None, zone: tzinfo) -> bool:
    """With no time of the shutdown, any bypass on that day counts."""
    if shutdown.at:
        return start <= shutdown.at and (end is None or shutdown.at <= end)
    first = start_of(shutdown.day, zone)
    return start < end_of(shutdown.day, zone) and (end is None or end > first or start >= first)


def same_trip(shutdown: When, demand: When) -> bool:
    if shutdown.day != demand.day:
        return False
    return not (shutdown.at and demand.at) or abs(shutdown.at - demand.at) <= SAME_TRIP
