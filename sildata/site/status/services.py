"""The site's status as one user may see it, and the retry of a failed job. Reading it writes nothing."""

from dataclasses import dataclass, replace
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db.models import Count, Min
from django.http import Http404
from django.utils import timezone

from sildata.core.models import Role, User, Via
from sildata.exchange.services import OutOfTurn
from sildata.site.status.kinds import KINDS, Kind
from sildata.site.status.parts import Part, parts

# Of each kind.
MOST_FAILURES = 20
# An interrupted job waits out its lease, of at most five minutes.
OVERDUE_S = 600
NOT_FAILED = "That job is no longer among the failed ones."


@dataclass(frozen=True)
class Backlog:
    kind: str
    title: str
    waiting: int
    oldest_s: float | None
    failed: int

    @property
    def overdue(self) -> bool:
        return (self.oldest_s or 0) > OVERDUE_S


@dataclass(frozen=True)
class FailedJob:
    kind: str
    title: str
    id: int
    subject: str
    url: str
    asked_at: datetime
    reason: str
    can_retry: bool
    instead: str


@dataclass(frozen=True)
class SiteStatus:
    parts: list[Part]
    backlog: list[Backlog]
    failures: list[FailedJob]

    @property
    def outages(self) -> list[Part]:
        """One part for each role that nothing fills."""
        filled = {part.role for part in self.parts if part.alive}
        return list({part.role: part for part in self.parts if part.out and part.role not in filled}.values())

    @property
    def working(self) -> bool:
        return {part.role for part in self.parts} == {part.role for part in self.parts if part.alive}

    @property
    def other_version(self) -> bool:
        return any(part.other_version for part in self.parts)

    @property
    def overdue(self) -> bool:
        return any(each.overdue for each in self.backlog)

    @property
    def failed(self) -> int:
        return sum(each.failed for each in self.backlog)


def status_for(user: User) -> SiteStatus:
    found = parts()
    if not user.holds_everywhere(Role.ADMIN):
        found = [replace(part, host=None, error=None) for part in found]
    backlog = [_backlog(user, key, kind) for key, kind in KINDS.items()]
    failures = [job for each in backlog if each.failed for job in _failures(user, each.kind)]
    return SiteStatus(found, backlog, failures)


def retry(user: User, key: str, pk: int, via: Via) -> str:
    """Returns the job's subject."""
    if not (key in KINDS and (job := KINDS[key].failed(user).filter(pk=pk).first())):
        raise Http404(NOT_FAILED)
    failure = KINDS[key].describe(job)
    user.require(Role.ENGINEER, failure.plant_id)
    if failure.instead:
        raise ValidationError(failure.instead)
    try:
        KINDS[key].retry(user, job, via)
    except OutOfTurn:
        raise Http404(NOT_FAILED) from None
    return failure.subject


def _backlog(user: User, key: str, kind: Kind) -> Backlog:
    waiting = kind.waiting(user).aggregate(count=Count("pk"), oldest=Min(kind.asked_at))
    oldest_s = max((timezone.now() - waiting["oldest"]).total_seconds(), 0) if waiting["oldest"] else None
    return Backlog(key, kind.title, waiting["count"], oldest_s, kind.failed(user).count())


def _failures(user: User, key: str) -> list[FailedJob]:
    kind, found = KINDS[key], []
    for job in kind.failed(user).order_by(kind.asked_at.desc(), "-pk")[:MOST_FAILURES]:
        told = vars(kind.describe(job)).copy()
        can_retry = user.holds(Role.ENGINEER, told.pop("plant_id")) and not told["instead"]
        found.append(FailedJob(key, kind.title, job.pk, can_retry=can_retry, **told))
    return found
