"""When each tag's next test is due."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta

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


def next_tests(histories: Iterable[History]) -> list[Due]:
    """For the tags that are in service, the most pressing first."""
    found = [due for history in histories for due in _of_tag(history)]
    return sorted(found, key=lambda due: (ORDER[due.state], due.due or date.min, due.tag.name, due.kind))


def _of_tag(tag: History) -> Iterator[Due]:
    if tag.retired or tag.removed or (tag.in_service or tag.day) > tag.day:
        return
    proved = [*tag.proof_tests, *tag.replacements]
    yield _due(tag, "proof", proved, tag.test_interval_h)
    if tag.partial_interval_h:
        yield _due(tag, "partial", [*proved, *tag.partial_tests], tag.partial_interval_h)


def _due(tag: History, kind: str, done: list[date], interval_h: float) -> Due:
    last = max(done, default=None)
    if (since := last or tag.in_service) is None:
        return Due(tag, kind, None, None, "unknown")
    wait_h = (tag.first_test_h if kind == "proof" and last is None else None) or interval_h
    due = _after(since, wait_h)
    # A deferral is for one test: it lapses when that test is done.
    asked = [d for d in tag.deferrals if d[1] == kind and (last is None or d[0] > last) and d[2] >= tag.day]
    until = max((until for _, _, until, approver in asked if approver), default=None)
    if due >= tag.day:
        state = "soon" if due - tag.day <= SOON else "later"
    elif until:
        state = "deferred"
    else:
        state = "grace" if _after(since, wait_h + interval_h * (tag.grace or 0)) >= tag.day else "overdue"
    return Due(tag, kind, last, due, state, until, any(not approver for *_, approver in asked))


def _after(day: date, hours: float) -> date:
    return day + timedelta(days=min(hours // 24, (date.max - day).days))
