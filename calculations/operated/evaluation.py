"""One SIF as designed and as operated, over the same stretch of the calendar."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

from calculations.documents import Json, elements
from calculations.engine import Sif
from calculations.engine.as_operated import Course, Service, follow
from calculations.engine.degraded import degraded_voting, is_defeated
from calculations.engine.methods.base import Measures
from calculations.engine.model import HOURS_PER_YEAR
from calculations.engine.verdict import measure_checks
from calculations.engine.wording import percent
from calculations.operated.calendar import FAILED, Outage, hours_at, moment_of, outages, service
from calculations.operated.demands import Demanded, demand_figures
from sildata.operations.due import next_tests
from sildata.operations.history import NO_CREDIT, History
from sildata.operations.models.failures import SAME_FAILURE

# The period runs this far past its moment, so that what began or ended just then has taken effect.
INSTANT_H = 1e-4


class CannotFollow(ValueError):
    """The text says what is missing."""


def rated_with_partial_tests(document: Json, provenance: Json) -> list[str]:
    """The tags whose λDU is only what a partial test leaves."""
    records = provenance["records"]
    return [
        tag for tag, each in elements(document).items() if records[each["record"]]["includes_partial_test"]
    ]


@dataclass
class Evaluation:
    """The recent period starts at `recent_from`; else it is the last year, or the longest test interval."""

    sif: Sif
    tags: Mapping[str, History]
    demands: Sequence[Demanded]
    day: date
    recent_from: date | None = None
    need_partial_tests: Collection[str] = ()

    def __post_init__(self) -> None:
        if undated := [name for name, tag in self.tags.items() if tag.in_service is None]:
            raise CannotFollow(f"These tags have no in-service date: {', '.join(undated)}.")
        # Before its youngest tag came, it was another SIF.
        self.since = max(
            max(t.in_service or date.min, t.records_from or date.min) for t in self.tags.values()
        )
        if self.since > self.day:
            raise CannotFollow(f"It is not in service, or its records do not begin, until {self.since}.")
        self.zone = next(iter(self.tags.values())).zone
        self.now_h = moment_of(self.day, self.zone)
        self.end_h = self.now_h + INSTANT_H
        cycle_h = max(HOURS_PER_YEAR, *(element.test_interval_h for element in self.sif.elements))
        cycle = timedelta(days=min(round(cycle_h / 24), (self.day - self.since).days))
        self.recent = max(self.recent_from or self.day - cycle, self.since)
        self.outages = {e.tag: outages(self.tags[e.tag], e, self.now_h) for e in self.sif.elements}

    def _clock(self, day: date) -> float:
        return hours_at(day, self.zone)

    def _follow(self, services: Mapping[str, Service]) -> Course:
        return follow(self.sif, services, self._clock(self.since), self.end_h, [self._clock(self.recent)])

    def _services(self, without: Outage | None = None) -> dict[str, Service]:
        return {
            e.tag: service(self.tags[e.tag], e, [each for each in self.outages[e.tag] if each is not without])
            for e in self.sif.elements
        }

    @cached_property
    def designed(self) -> Course:
        new_h = {name: self._clock(tag.in_service or self.since) for name, tag in self.tags.items()}
        return self._follow(
            {e.tag: Service.as_designed(e, new_h[e.tag], self.end_h) for e in self.sif.elements}
        )

    @cached_property
    def operated(self) -> Course:
        return self._follow(self._services())

    @cached_property
    def judged(self) -> list[Measures]:
        return [self.operated.measures(), self.operated.measures(self._clock(self.recent))]

    @cached_property
    def without_partial_tests(self) -> list[str]:
        """Their rates count on tests that are not being done, and no figure can show what that costs."""
        dues = next_tests(self.tags[name] for name in self.need_partial_tests)
        on_time = {due.tag.pk for due in dues if due.kind == "partial" and due.state in ("soon", "later")}
        return [name for name in self.need_partial_tests if self.tags[name].pk not in on_time]

    @cached_property
    def unexplained(self) -> list[date]:
        """The days of failed demands for which the record shows no cause, and no test of all tags since."""
        failed = {day for day, _, outcome in self.demands if outcome == "failure" and day >= self.since}
        return [day for day in sorted(failed) if not (self._has_cause(day) or self._is_proved_after(day))]

    def _has_cause(self, day: date) -> bool:
        start_h, end_h, noticed_h = (
            self._clock(day + later) for later in (timedelta(), timedelta(1), SAME_FAILURE + timedelta(1))
        )
        since = [(tag, each) for tag, own in self.outages.items() for each in own if each.end_h >= start_h]
        return any(each.why == FAILED and each.start_h < noticed_h for _, each in since) or is_defeated(
            self.sif.root, {tag for tag, each in since if each.start_h < end_h}
        )

    def _is_proved_after(self, day: date) -> bool:
        return all(max([day, *tag.proof_tests, *tag.replacements]) > day for tag in self.tags.values())

    def result(self) -> Json:
        measure = "pfd_avg" if self.sif.low_demand else "pfh"
        checks = [check for measures in self.judged for check in measure_checks(self.sif, measures)]
        out = [(tag, each) for tag, own in self.outages.items() for each in own if each.end_h == math.inf]
        down, met = {tag for tag, _ in out}, {check.met for check in checks}
        holds = met == {True} and not self.without_partial_tests
        standing = "misses" if False in met else "holds" if holds else "no_limit"
        demands, cautions = demand_figures(self.sif, self.demands, self.since, self.day)
        return {
            "standing": "defeated" if is_defeated(self.sif.root, down) or self.unexplained else standing,
            "since": str(self.since),
            "recent_since": str(self.recent),
            "day": str(self.day),
            "measure": measure,
            "limit": next((check.required for check in checks if check.criterion == measure), None),
            "designed": self._figures(self.designed, measure),
            "operated": self._figures(self.operated, measure),
            "out": [self._out(tag, outage) for tag, outage in out],
            "voting": degraded_voting(self.sif, down),
            "demands": demands,
            "warnings": [*cautions, *self._warnings()],
        }

    def _figures(self, course: Course, measure: str) -> Json:
        return {
            "whole": getattr(course.measures(), measure),
            "recent": getattr(course.measures(self._clock(self.recent)), measure),
            "pfd_now": course.pfd_at_end,
            "defeated_h": course.defeated_h,
        }

    def _out(self, tag: str, outage: Outage) -> Json:
        lifted = follow(self.sif, self._services(without=outage), self.now_h, self.end_h)
        return {
            "tag": tag,
            "why": outage.why,
            "bypass_id": outage.bypass_id,
            "pfd_without": lifted.pfd_at_end,
        }

    def _warnings(self) -> Iterator[str]:
        tags = self.tags.values()
        if self.unexplained:
            yield (
                f"It did not reach the safe state on {', '.join(map(str, self.unexplained))}, and no failure "
                "on record says why, so the figures leave that out. It counts as defeated until you record "
                "the failure, or a later proof test of all its tags."
            )
        if unmended := [f"{tag.name} on {each.restored}" for tag in tags for each in tag.failed_on_repair]:
            yield (
                "A test failed on the day of a repair, so the device counts as failed until a later one "
                f"passes: {', '.join(unmended)}."
            )
        if self.without_partial_tests:
            yield (
                f"The rates of {', '.join(self.without_partial_tests)} hold only with partial tests, which "
                "are late or not stated. The figures are too good, and cannot confirm the limit."
            )
        if failed := [each.pfd_avg for each in self.judged if each.pfh_while_working is not None]:
            yield (
                f"The SIF was in a failed state for {percent(max(failed))} of the time at worst, so its PFH "
                "understates the risk. The limit is confirmed only if PFH over the working time meets it too."
            )
        if not self.sif.low_demand and (hours := self.operated.defeated_h) >= 1:
            yield f"The SIF was defeated for {hours:,.0f} h, and PFH does not count demands in that time."
        late = {
            due.tag.name: None for due in next_tests(tags) if due.state in ("overdue", "deferred", "grace")
        }
        if late:
            yield f"Past the date for a test, and counted as not tested: {', '.join(late)}."
        if unproved := [tag.name for tag in tags if any(test.kind == NO_CREDIT for test in tag.tests)]:
            names = ", ".join(unproved)
            yield f"A shutdown during a bypass, or on a failed demand, is not counted as a test: {names}."
        classes = Counter(failure.failure_class for tag in tags for failure in tag.failures)
        if classes[""]:
            yield f"Failures not classified yet, and taken as dangerous until their repair: {classes['']}."
        old = [
            e.tag
            for e in self.sif.elements
            if self.now_h
            - self._clock(max([self.tags[e.tag].in_service or date.min, *self.tags[e.tag].replacements]))
            > min(e.life_h, self.sif.mission_time_h)
        ]
        if old:
            yield f"Past the designed overhaul or mission time, with no renewal recorded: {', '.join(old)}."
        if any(group.vote.diagnostic for group in self.sif.groups):
            yield "A 1oo2D group is followed as the nearest fault tree, which only approximates it."
