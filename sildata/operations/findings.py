"""What else a group's experience shows: its gaps, its trend, and the tags that fail repeatedly."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

from sildata.library.models import Record
from sildata.operations.cohorts import cohort_of
from sildata.operations.experience import Experience
from sildata.operations.history import DANGEROUS, History

MOST_NAMED = 5


class Year(NamedTuple):
    year: int
    hours: float
    expected: float
    du_failures: int
    unclassified: int


class Repeater(NamedTuple):
    tag: History
    du_failures: int
    failures: int
    last: date


def trend(group: Experience) -> list[Year]:
    counts = Counter((failure.date.year, failure.failure_class) for _, failure in group.failures)
    known = [year for year, _ in counts] + ([group.since.year] if group.since else [])
    years = []
    for year in range(min(known), max(tag.day for tag in group.tags).year + 1) if known else ():
        hours = sum(tag.hours(date(year, 1, 1), date(year + 1, 1, 1)) for tag in group.tags)
        years.append(
            Year(year, hours, hours * (group.lambda_design or 0), counts[year, "DU"], counts[year, ""])
        )
    return years


def repeaters(group: Experience) -> list[Repeater]:
    """Tags with more than one failure that is, or may be, dangerous."""
    by_tag = defaultdict(list)
    for tag, failure in group.failures:
        if failure.failure_class in DANGEROUS:
            by_tag[tag.pk].append(failure)
    found = [
        Repeater(tag, sum(f.failure_class == "DU" for f in own), len(own), max(f.date for f in own))
        for tag in group.tags
        if len(own := by_tag[tag.pk]) > 1
    ]
    return sorted(found, key=lambda each: (-each.du_failures, -each.failures, each.tag.name))


def warnings(group: Experience, *, name_tags: bool = True) -> Iterator[str]:
    if group.partly_hidden:
        yield "The group has tags in plants that you cannot see. These figures leave them out."
    if worst := group.if_all_du:
        yield (
            f"Not classified yet: {group.unclassified} of its failures. If all prove to be DU, the updated "
            f"rate is {worst.mean:.1E} per hour."
        )
    if group.update and group.update.collapsed and group.update.classical:
        yield (
            "With no failure on so low a design rate, the updated rate and its bounds come out far too low. "
            f"The hours show only that λDU is under {group.update.classical[1]:.1E}, with 95% confidence."
        )
    if group.on_wider_experience:
        yield (
            "The rate in use is a company record that holds the experience of other plants or groups too. "
            "These figures leave that out, so they cannot lower the rate or lengthen the interval."
        )
    gaps = {
        "No in-service date, so the failures count but no hours do": lambda c: c.undated,
        "Retired with no removal recorded, so hours count only up to the last test or failure": (
            lambda c: c.left_unrecorded
        ),
        "No approved rate, so the design rate is that of the other tags": lambda c: c.lambda_du is None,
        "The record is a company record whose period may already hold these failures, which would then "
        "weigh twice": lambda c: c.since and group.observed_to.get(c.record_id, date.min) > c.since,
    }
    for text, applies in gaps.items():
        if any(map(applies, group.cohorts)):
            names = [tag.name for tag in group.tags if applies(cohort_of(tag))] if name_tags else []
            more = f" and {len(names) - MOST_NAMED} more" * (len(names) > MOST_NAMED)
            yield f"{text}: {', '.join(names[:MOST_NAMED])}{more}." if names else f"{text}."
    if group.tested_hours < group.hours / 2:
        yield (
            f"Recorded proof tests cover only {group.tested_hours / group.hours:.0%} of the hours. DU "
            "failures stay hidden until a test, so the count may be low. Do not lengthen an interval on it."
        )


def doubtful_rates(group: Experience) -> Iterator[str]:
    """An updated rate starts from the design rate, and so shares a doubt about it."""
    for record in Record.objects.filter(pk__in={cohort.record_id for cohort in group.cohorts}).order_by(
        "code"
    ):
        yield from (f"{record}: {flag['text']}" for flag in record.flags if flag["kind"] == "optimistic")


def as_dict(group: Experience) -> dict[str, Any]:
    """As the command and the API give it."""
    update = group.update
    low, high = update.classical if update and update.classical else (None, None)
    return {
        "equipment_group": group.name,
        "hours": group.hours,
        "du_failures": group.du_failures,
        "lambda_design": group.lambda_design,
        "lambda_updated": update and update.mean,
        "upper_70": update and update.upper_70,
        "upper_90": update and update.upper_90,
        "advice": group.advice,
        "reason": group.reason,
        "tags": group.tag_count,
        "du_expected": group.expected,
        "unclassified": group.unclassified,
        "lambda_prior": group.lambda_prior,
        "lambda_proposed": group.lambda_proposed,
        "lambda_observed": update and update.observed,
        "observed_stands_alone": bool(update and update.stands_alone),
        "classical_05": low,
        "classical_95": high,
        "warnings": list(warnings(group)),
    }
