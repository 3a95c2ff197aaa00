"""Moving a tag's in-service date past its history would make an old device look new."""

from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import F
from django.dispatch import receiver

from sildata.core.database import batches
from sildata.core.editing import changed
from sildata.core.models import Change, ChangeSet
from sildata.operations.models import Bypass, Demand
from sildata.operations.models.demands import service_dates
from sildata.operations.models.events import TAG_EVENTS
from sildata.operations.tallying import Touched
from sildata.plant.models import Member, Tag

DAY = timedelta(days=1)
NEW_DEVICE = "For a new device, keep the date and record a replacement."


@receiver(changed)
def keep_events_in_service(change_set: ChangeSet, touched: Touched, **_: Any) -> None:
    check_in_service(
        (pk for pk, fields in touched.get(Tag, {}).items() if "in_service" in fields), change_set
    )


def check_in_service(moved: Iterable[int], change_set: ChangeSet) -> None:
    """For tags whose new date is written and logged."""
    for tags in batches(moved):
        _check_tag_events(tags)
        _check_demands(_moved_later(tags, change_set))


def _check_tag_events(tags: list[int]) -> None:
    for model in TAG_EVENTS:
        # A bypass's day depends on its plant's zone, so the database only narrows the search.
        early = (
            {"start__date__lte": F("tag__in_service") + DAY}
            if model is Bypass
            else {"date__lt": F("tag__in_service")}
        )
        for event in model.objects.filter(tag__in=tags, void=False, **early).select_related("tag__plant"):
            if event.tag.in_service and event.when.day < event.tag.in_service:
                raise ValidationError(
                    {
                        "in_service": f"{event.tag} has a {model._meta.verbose_name} on record before this "
                        f"date ({event}). {NEW_DEVICE}"
                    }
                )


def _moved_later(tags: list[int], change_set: ChangeSet) -> dict[int, str]:
    """Each with its date before, in ISO form. That is empty if it had none."""
    changes = Change.objects.filter(
        change_set=change_set, kind=Tag._meta.label_lower, object_id__in=tags, created=False
    )
    moves = {
        pk: values["in_service"]
        for pk, values in changes.values_list("object_id", "values")
        if "in_service" in values
    }
    return {pk: before or "" for pk, (before, after) in moves.items() if (after or "") > (before or "")}


def _check_demands(moved: dict[int, str]) -> None:
    """A demand that lay before its SIF's service already does not stand in the way."""
    were: dict[int, str] = {}
    for sif, tag in Member.objects.filter(tag__in=moved).values_list("group__sif", "tag"):
        were[sif] = min(moved[tag], were.get(sif, moved[tag]))
    for sifs in batches(were):
        service = service_dates(sifs)
        for demand in Demand.objects.filter(sif__in=sifs, void=False).select_related("sif").order_by("date"):
            since = service[demand.sif_id].oldest
            if since and were[demand.sif_id] <= str(demand.date) and demand.date < since:
                raise ValidationError(
                    {
                        "in_service": f"{demand.sif} had a demand on {demand.date}, and none of its tags "
                        f"would have been in service. {NEW_DEVICE}"
                    }
                )
