"""The experience of like tags, added up."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from itertools import pairwise
from typing import Any, NamedTuple

from sildata.operations.history import History

# A proof test vouches for the time since the one before, up to this many intervals.
MOST_INTERVALS_VOUCHED = 2


class Cohort(NamedTuple):
    """The tags of an equipment group that share a plant and a record."""

    plant: str
    record_id: int | None
    lambda_du: float | None
    since: date | None
    tags: int
    hours: float
    tested_hours: float
    du_failures: int
    unclassified: int
    undated: int
    left_unrecorded: int


COUNTS = Cohort._fields[Cohort._fields.index("tags") :]


def cohort_of(tag: History) -> Cohort:
    classes = [failure.failure_class for failure in tag.failures_on_record]
    vouched = (tag.hours(before, day) for before, day in pairwise([date.min, *tag.proof_tests]))
    return Cohort(
        tag.plant,
        tag.record_id,
        tag.lambda_du,
        since=tag.periods[0][0] if tag.periods else None,
        tags=1,
        hours=tag.hours(),
        tested_hours=sum(min(hours, MOST_INTERVALS_VOUCHED * tag.test_interval_h) for hours in vouched),
        du_failures=classes.count("DU"),
        unclassified=classes.count(""),
        undated=int(tag.in_service is None),
        left_unrecorded=int(tag.retired and not tag.removed),
    )


def cohorts(tags: Iterable[History]) -> list[Cohort]:
    alike = defaultdict(list)
    for tag in tags:
        alike[tag.plant, tag.record_id].append(cohort_of(tag))
    return [_merged(each) for each in alike.values()]


def _merged(alike: list[Cohort]) -> Cohort:
    sums: dict[str, Any] = {name: sum(getattr(one, name) for one in alike) for name in COUNTS}
    return alike[0]._replace(since=min((one.since for one in alike if one.since), default=None), **sums)
