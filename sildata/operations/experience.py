"""An equipment group's operating experience, and the rate and advice that follow from it."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property, partial

from calculations.engine import RateUpdate, update_rate
from sildata.core.display import sci
from sildata.library.models import Record, Source
from sildata.operations.cohorts import Cohort, cohorts
from sildata.operations.history import Found, History
from sildata.operations.models import Evidence, GroupSettings

ADVICE = {
    "halve": "Halve the test interval",
    "keep": "Keep the interval",
    "double": "May double the interval",
}


@dataclass
class Experience:
    """Rates are per hour. If no tag has an approved rate there is no `update`, and the advice is keep."""

    pk: int
    name: str
    cohorts: list[Cohort]
    read_tags: Callable[[], list[History]]
    conservative: float
    # By record: the λDU that was believed before the experience that the record already holds.
    priors: Mapping[int | None, float]
    # Company records of another origin, whose period of observation may hold these same failures.
    observed_to: Mapping[int | None, date]
    # By company record: the groups and plants whose experience it holds.
    holds: Mapping[int | None, set[tuple[int, str]]]
    partly_hidden: bool = False

    @cached_property
    def tags(self) -> list[History]:
        """Slow for a large group. The rate and the advice need only the cohorts."""
        return self.read_tags()

    @cached_property
    def failures(self) -> list[tuple[History, Found]]:
        return [(tag, failure) for tag in self.tags for failure in tag.failures_on_record]

    @cached_property
    def by_class(self) -> Counter[str]:
        return Counter(failure.failure_class for _, failure in self.failures)

    @property
    def tag_count(self) -> int:
        return sum(cohort.tags for cohort in self.cohorts)

    @property
    def du_failures(self) -> int:
        return sum(cohort.du_failures for cohort in self.cohorts)

    @property
    def unclassified(self) -> int:
        return sum(cohort.unclassified for cohort in self.cohorts)

    @property
    def hours(self) -> float:
        return math.fsum(cohort.hours for cohort in self.cohorts)

    @cached_property
    def tested_hours(self) -> float:
        """The hours that a recorded proof test has looked back on. A DU failure hides in the others."""
        return math.fsum(cohort.tested_hours for cohort in self.cohorts)

    @property
    def since(self) -> date | None:
        return min((cohort.since for cohort in self.cohorts if cohort.since), default=None)

    def _weighted(self, instead: Mapping[int | None, float]) -> float | None:
        rated = [(instead.get(c.record_id, c.lambda_du), c) for c in self.cohorts if c.lambda_du is not None]
        rates = {rate for rate, _ in rated}
        if len(rates) < 2:
            return rates.pop() if rates else None
        timed = any(cohort.hours for _, cohort in rated)
        weighted = [(rate, cohort.hours if timed else cohort.tags) for rate, cohort in rated]
        total = sum(weight for _, weight in weighted)
        return math.fsum(rate * (weight / total) for rate, weight in weighted)

    @cached_property
    def lambda_design(self) -> float | None:
        return self._weighted({})

    @cached_property
    def lambda_prior(self) -> float | None:
        return self._weighted(self.priors)

    @property
    def expected(self) -> float | None:
        return None if self.lambda_design is None else self.lambda_design * self.hours

    def _updated(self, failures: int) -> RateUpdate | None:
        if not (self.lambda_design and self.lambda_prior):
            return None
        return update_rate(self.lambda_prior, failures, self.hours, self.conservative)

    @cached_property
    def update(self) -> RateUpdate | None:
        return self._updated(self.du_failures)

    @property
    def if_all_du(self) -> RateUpdate | None:
        """Were every unclassified failure DU."""
        return self._updated(self.du_failures + self.unclassified) if self.unclassified else None

    @property
    def ratio(self) -> float | None:
        return self.update.mean / self.lambda_design if self.update and self.lambda_design else None

    @property
    def worse(self) -> bool:
        # Not for the last digits of a rate that was adopted a moment ago.
        return round(self.ratio or 0, 2) > 1

    @cached_property
    def on_wider_experience(self) -> bool:
        """Whether a rate in use holds the experience of other tags too, which these figures leave out."""
        own = {(self.pk, cohort.plant) for cohort in self.cohorts}
        return any(not self.holds.get(cohort.record_id, own) <= own for cohort in self.cohorts)

    @property
    def doubts(self) -> list[str]:
        """Why good news cannot be trusted yet."""
        waiting = f"{self.unclassified} failure{' is' if self.unclassified == 1 else 's are'} not classified"
        found = {
            waiting: self.unclassified,
            "you cannot see all its plants": self.partly_hidden,
            "the rate in use holds the experience of other tags too": self.on_wider_experience,
        }
        return [doubt for doubt, applies in found.items() if applies]

    @cached_property
    def _verdict(self) -> str:
        return self.update.advice(self.lambda_design) if self.update and self.lambda_design else "keep"

    @property
    def advice(self) -> str:
        return "keep" if self._verdict == "double" and self.doubts else self._verdict

    @property
    def advice_label(self) -> str:
        return ADVICE[self.advice]

    @property
    def reason(self) -> str:
        if not (self.update and self.ratio):
            return "No tag has an approved λDU above zero to compare with."
        if not self.update.classical:
            return "No hours in service are known."
        low, high = map(sci, self.update.classical)
        interval = f"the 90% interval of the failures alone ({low} to {high})"
        if self._verdict == "halve":
            return (
                f"The updated rate is more than twice the design rate, and {interval} lies wholly above it."
            )
        if self._verdict == "double" and self.doubts:
            return f"The figures would allow twice the interval, but {' and '.join(self.doubts)}."
        if self._verdict == "double":
            return f"The updated rate is under half the design rate, and {interval} lies wholly below it."
        if 0.5 <= self.ratio <= 2:
            return "The updated rate is within a factor of two of the design rate."
        side = "more than twice" if self.ratio > 2 else "under half"
        return f"The updated rate is {side} the design rate, but {interval} still reaches it."

    def proposed_for(self, prior: float, design: float) -> float:
        """For a record that had the rate `prior` before any experience, and has `design` now."""
        assert self.update and self.lambda_prior and self.lambda_design
        scale = prior / self.lambda_prior
        enough = not self.doubts and self.lambda_design * self.tested_hours >= 1
        proposed = self.update.proposed(design / scale, may_lower=enough)
        return design if math.isclose(proposed * scale, design) else proposed * scale

    def proposed_for_tag(self, tag: History) -> float | None:
        if not (self.update and tag.lambda_du):
            return None
        return self.proposed_for(self.priors.get(tag.record_id, tag.lambda_du), tag.lambda_du)

    @property
    def lambda_proposed(self) -> float | None:
        if not (self.lambda_prior and self.lambda_design):
            return None
        return self.proposed_for(self.lambda_prior, self.lambda_design)


def experiences(histories: Iterable[History], partly_hidden: Iterable[int] = ()) -> list[Experience]:
    """One for each equipment group that these tags belong to, by name."""
    groups: dict[tuple[str, int], list[History]] = defaultdict(list)
    for tag in histories:
        if tag.group and tag.group_id:
            groups[tag.group, tag.group_id].append(tag)
    return weigh({key: (cohorts(tags), partial(list, tags)) for key, tags in groups.items()}, partly_hidden)


def weigh(
    groups: Mapping[tuple[str, int], tuple[list[Cohort], Callable[[], list[History]]]],
    partly_hidden: Iterable[int],
) -> list[Experience]:
    """From each group's name and id, with its cohorts and the way to read its tags."""
    conservative = dict(GroupSettings.objects.values_list("equipment_group", "conservative_rate_per_h"))
    priors: dict[int | None, float] = {}
    holds: dict[int | None, set[tuple[int, str]]] = defaultdict(set)
    origin = (
        "record",
        "prior_rate_per_h",
        "equipment_group",
        "of_plant",
        "equipment_group__tags__plant__code",
    )
    for record, prior, group, of_plant, plant in Evidence.objects.values_list(*origin).distinct():
        priors[record] = prior
        holds[record].add((group, of_plant or plant))
    observed = Record.objects.filter(
        approved__source__kind=Source.Kind.COMPANY, approved__observed_to__isnull=False, evidence=None
    )
    observed_to: dict[int | None, date] = dict(observed.values_list("pk", "approved__observed_to"))
    hidden = set(partly_hidden)
    return [
        Experience(
            pk, name, *groups[name, pk], conservative.get(pk) or 0.0, priors, observed_to, holds, pk in hidden
        )
        for name, pk in sorted(groups)
    ]
