"""Renews a tag's tally and next tests inside the transaction that changes its history, so none is stale."""

from collections.abc import Collection, Mapping
from datetime import date
from typing import Any

from django.dispatch import receiver

from sildata.core.commands import started
from sildata.core.database import BATCH, batches, write_transaction
from sildata.core.editing import changed
from sildata.core.models import Change, ChangeSet
from sildata.operations.cohorts import cohort_of
from sildata.operations.due import deadlines
from sildata.operations.history import History, read_histories
from sildata.operations.models import Demand, PlantSettings, Test
from sildata.operations.models.events import TAG_EVENTS
from sildata.operations.models.tallies import NextTest, Tally
from sildata.plant.models import Member, Plant, Sif, Tag

Touched = Mapping[type[Any], Mapping[int, set[str]]]

# Raise it with any change to what a history comes to: every tag is then tallied again at the next start.
VERSION = 3
# No event lies in the future, so a history up to this day holds them all.
FAR = date(9000, 1, 1)
# A field that is not listed counts as an input.
IRRELEVANT = {"description", "test_coverage", "partial_coverage", "mttr_h", "mrt_h", "prior_use_sil"}


@receiver(changed)
def follow_edit(change_set: ChangeSet, touched: Touched, **_: Any) -> None:
    tags = {pk for pk, fields in touched.get(Tag, {}).items() if fields - IRRELEVANT}
    if settings := touched.get(PlantSettings):
        tags.update(Tag.objects.filter(plant__follow_up__in=list(settings)).values_list("pk", flat=True))
    renew(tags | tags_with_events(change_set, touched))


@receiver(started)
def catch_up(**_: Any) -> None:
    if Tally.objects.filter(version=VERSION).count() != Tag.objects.count():
        with write_transaction():
            renew(list(Tag.objects.exclude(tally__version=VERSION).values_list("pk", flat=True)))


def tags_with_events(change_set: ChangeSet, touched: Touched) -> set[int]:
    tags = {pk for model in TAG_EVENTS for pk in owners(model, Tag, change_set, touched)}
    return tags | _tags_with_shutdowns(change_set, touched)


def _tags_with_shutdowns(change_set: ChangeSet, touched: Touched) -> set[int]:
    """Whether a shutdown counts as a test depends on failed demands, on a SIF's tags and on the zone."""
    shutdowns = Test.objects.filter(kind=Test.Kind.SHUTDOWN, void=False).values_list("tag", flat=True)
    found: set[int] = set()
    for sifs in batches(owners(Demand, Sif, change_set, touched)):
        found.update(shutdowns.filter(tag__in=Member.objects.filter(group__sif__in=sifs).values("tag")))
    for sifs in batches(touched.get(Sif, ())):
        # By the day, since a tag may just have left the SIF.
        failed = Demand.objects.filter(sif__in=sifs, outcome=Demand.Outcome.FAILURE)
        if days := set(failed.values_list("date", flat=True)):
            found.update(shutdowns.filter(date__in=days, tag__plant__in=failed.values("sif__plant")))
    if plants := plants_with_new_zone(touched):
        found.update(shutdowns.filter(tag__plant__in=plants))
    return found


def plants_with_new_zone(touched: Touched) -> list[int]:
    return [pk for pk, fields in touched.get(Plant, {}).items() if "time_zone" in fields]


def owners(model: Any, owner: Any, change_set: ChangeSet, touched: Touched) -> set[int]:
    """The tags or SIFs that the touched events belong to, and those that a correction took them from."""
    name, found = owner._meta.model_name, set()
    if not touched.get(model):
        return set()
    for batch in batches(touched[model]):
        found.update(model.objects.filter(pk__in=batch).values_list(name, flat=True))
    corrections = Change.objects.filter(change_set=change_set, kind=model._meta.label_lower, created=False)
    for plant_id, values in corrections.filter(values__has_key=name).values_list("plant_key", "values"):
        found.update(owner.objects.filter(plant=plant_id, name=values[name][0]).values_list("pk", flat=True))
    return found


def renew(tag_ids: Collection[int]) -> None:
    for batch in batches(sorted(tag_ids)):
        tags = read_histories(Tag.objects.filter(pk__in=batch), FAR).values()
        Tally.objects.filter(tag__in=batch).delete()
        Tally.objects.bulk_create(map(_tally, tags), BATCH)
        NextTest.objects.filter(tag__in=batch).delete()
        NextTest.objects.bulk_create([row for tag in tags for row in _next_tests(tag)], BATCH)


def _tally(tag: History) -> Tally:
    own = cohort_of(tag)
    return Tally(
        tag_id=tag.pk,
        version=VERSION,
        plant_id=tag.plant_id,
        group_key=tag.group_id,
        record_key=tag.record_id,
        retired=tag.retired,
        since=own.since,
        past_days=sum((last - first).days for first, last in tag.periods if last != FAR),
        serving_from=next((first for first, last in tag.periods if last == FAR), FAR).toordinal(),
        tested_hours=own.tested_hours,
        du_failures=own.du_failures,
        unclassified=own.unclassified,
        undated=own.undated,
        left_unrecorded=own.left_unrecorded,
    )


def _next_tests(tag: History) -> list[NextTest]:
    return [
        NextTest(
            tag_id=tag.pk,
            plant_id=tag.plant_id,
            kind=each.kind,
            in_service=tag.in_service or date.min,
            due=each.due,
            grace_until=each.grace_until,
            deferred_until=each.deferred_until,
            asked_until=each.asked_until,
        )
        for each in deadlines(tag)
    ]
