"""When each tag's next test is due."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from sildata.operations.history import History

SOON = timedelta(days=30)
# Each with its label and tone, the most pressing first.
STATES = {
    "overdue": ("Overdue", "bad"),
    "unknown": ("No date to count from", "warn"),
    "grace": ("Late, within grace", "warn"),
    "deferred": ("Deferred", "warn"),
    "soon": (f"Due within {SOON.days} days", "info"),
    "later": ("Not due yet", "good"),
}
ORDER = {state: rank for rank, state in enumerate(STATES)}


@dataclass(frozen=True)
class Due:
    tag: History
    kind: str
    last: date | None
    due: date | None
    state: str
    deferred_until: date | None = None
    deferral_waits: bool = False

    @property
    def label(self) -> str:
        return STATES[self.state][0]

    @property
    def tone(self) -> str:
        return STATES[self.state][1]

    @property
    def days_late(self) -> int:
        return max((self.tag.day - self.due).days, 0) if self.due else 0


class Deadline(NamedTuple):
    """A tag's next test of one kind, whatever day it is."""

    kind: str
    last: date | None
    due: date | None
    grace_until: date = date.min
    deferred_until: date = date.min
    # Of a deferral that waits for approval.
    asked_until: date = date.min

    def state_on(self, day: date) -> str:
        if self.due is None:
            return "unknown"
        if self.due >= day:
            return "soon" if self.due - day <= SOON else "later"
        if self.deferred_until >= day:
            return "deferred"
        return "grace" if self.grace_until >= day else "overdue"


def next_tests(histories: Iterable[History]) -> list[Due]:
    """For the tags that are in service, the most pressing first."""
    found = [_due(tag, deadline) for tag in histories for deadline in deadlines(tag)]
    return sorted(found, key=lambda due: (ORDER[due.state], due.due or date.min, due.tag.name, due.kind))


def deadlines(tag: History) -> Iterator[Deadline]:
    if tag.retired or tag.removed or (tag.in_service or tag.day) > tag.day:
        return
    proved = [*tag.proof_tests, *tag.replacements]
    yield _deadline(tag, "proof", proved, tag.test_interval_h)
    if tag.partial_interval_h:
        yield _deadline(tag, "partial", [*proved, *tag.partial_tests], tag.partial_interval_h)


def _deadline(tag: History, kind: str, done: list[date], interval_h: float) -> Deadline:
    last = max(done, default=None)
    if (since := last or tag.in_service) is None:
        return Deadline(kind, None, None)
    wait_h = (tag.first_test_h if kind == "proof" and last is None else None) or interval_h
    # A deferral is for one test: it lapses when that test is done.
    asked = [d for d in tag.deferrals if d[1] == kind and (last is None or d[0] > last)]
    return Deadline(
        kind,
        last,
        _after(since, wait_h),
        _after(since, wait_h + interval_h * (tag.grace or 0)),
        max((until for _, _, until, approver in asked if approver), default=date.min),
        max((until for _, _, until, approver in asked if not approver), default=date.min),
    )


def _due(tag: History, of: Deadline) -> Due:
    until = of.deferred_until if of.deferred_until >= tag.day else None
    return Due(tag, of.kind, of.last, of.due, of.state_on(tag.day), until, of.asked_until >= tag.day)


def _after(day: date, hours: float) -> date:
    return day + timedelta(days=min(hours // 24, (date.max - day).days))
