"""Events that are allowed, but are more often a slip. A page asks first; the API and an import warn."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import Count

from sildata.core.display import duration
from sildata.operations.models import Bypass, Deferral, Demand, Event
from sildata.operations.models.demands import service_dates


def warnings_for(events: Sequence[Event]) -> dict[int, list[str]]:
    """For stored events of one model, by id. It takes one query at most."""
    live: list[Any] = [event for event in events if not event.void]
    found: dict[int, list[str]] = {event.pk: [] for event in events}
    if live and (check := CHECKS.get(type(live[0]))):
        for event, text in check(live):
            found[event.pk].append(text)
    return found


def _bypasses(bypasses: list[Bypass]) -> Iterator[tuple[Event, str]]:
    still_open = [bypass for bypass in bypasses if bypass.end is None]
    stored = Bypass.objects.filter(tag__in={each.tag_id for each in still_open}, end=None, void=False)
    counts = dict(stored.order_by().values_list("tag").annotate(count=Count("pk")))
    for bypass in still_open:
        if counts.get(bypass.tag_id, 0) > 1:
            yield (
                bypass,
                f"{bypass.tag} already has an open bypass. It counts as bypassed until each is closed.",
            )


def _deferrals(deferrals: list[Deferral]) -> Iterator[tuple[Event, str]]:
    for deferral in deferrals:
        tag, days = deferral.tag, (deferral.until - deferral.date).days
        interval_h = tag.partial_interval_h if deferral.kind == "partial" else tag.test_interval_h
        if interval_h is None:
            yield deferral, f"{tag} has no partial test, so there is none to defer."
        elif days * 24 > interval_h:
            yield (
                deferral,
                f"The deferral until {deferral.until} lasts {days:,} days. That is more than the whole "
                f"{deferral.kind}-test interval of {tag}, {duration(interval_h)}.",
            )


def _demands(demands: list[Demand]) -> Iterator[tuple[Event, str]]:
    service = service_dates({demand.sif_id for demand in demands})
    for demand in demands:
        dates = service.get(demand.sif_id)
        if dates and dates.newest and demand.date < dates.newest:
            yield (
                demand,
                f"{demand.sif} has had its present tags only since {dates.newest}. A demand on {demand.date} "
                "is left out of its counts, though it can still raise a warning.",
            )


CHECKS: dict[type[Event], Any] = {Bypass: _bypasses, Deferral: _deferrals, Demand: _demands}
