"""What a change would do to the results, without making it."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.db import transaction
from django.db.models import Max

from calculations.data_warnings import data_warnings
from calculations.documents import Json
from calculations.engine import DocumentError, MethodNotApplicable
from calculations.evaluation import quick_result
from calculations.mismatches import mismatches
from calculations.models import Verdict
from calculations.presentation.verdict import Summary, measure_of, summarise
from calculations.review import Change, digest_of, written
from calculations.snapshots import Incomplete, Reading, Snapshot, take_snapshots
from calculations.staleness import affected_sifs
from sildata.core.database import batches, write_transaction
from sildata.core.editing import Editor
from sildata.core.models import Change as Entry
from sildata.core.models import Role, User, Via
from sildata.plant.models import Sif


@dataclass(frozen=True)
class Trial:
    """A result that is not stored, or why there is none."""

    summary: Summary | None = None
    result: Json | None = None
    value: float | None = None  # PFDavg or PFH, by the mode
    problem: str = ""
    snapshot: Snapshot | None = None

    @property
    def meets(self) -> bool:
        return self.summary is not None and self.summary.verdict == Verdict.MEETS

    @property
    def misses(self) -> bool:
        return self.summary is not None and self.summary.verdict == Verdict.MISSES

    def warnings(self) -> list[str]:
        if not (self.snapshot and self.result):
            return []
        return [*mismatches(self.snapshot), *self.result["warnings"], *data_warnings(self.snapshot)]


@dataclass(frozen=True)
class Move:
    sif: Sif
    before: Trial
    after: Trial

    @property
    def loses_target(self) -> bool:
        return self.before.meets and not self.after.meets

    @property
    def factor(self) -> float | None:
        return self.after.value / self.before.value if self.after.value and self.before.value else None

    def new_warnings(self) -> list[str]:
        known = self.before.warnings()
        return [warning for warning in self.after.warnings() if warning not in known]

    def mismatches(self) -> list[str]:
        """Shown even if they are not new: they can make the figure after the change far too good."""
        return mismatches(self.after.snapshot) if self.after.snapshot else []

    def rank(self) -> tuple[bool, bool, bool, float, str]:
        after = self.after
        return not self.loses_target, not after.misses, after.meets, -(self.factor or 1), self.sif.name


@dataclass(frozen=True)
class Impact:
    moves: list[Move]  # those that would lose or miss their target first
    hidden: int  # SIFs that move too, but are not shown to this user
    entries: list[Entry]  # what the change would write to the log; they are not stored
    digest: str  # for `as_previewed`

    @property
    def losing(self) -> int:
        return sum(move.loses_target for move in self.moves)

    @property
    def mismatched(self) -> int:
        return sum(bool(move.mismatches()) for move in self.moves)

    @property
    def missing(self) -> int:
        """Those that would miss their target without having met it before."""
        return sum(move.after.misses and not move.loses_target for move in self.moves)


def preview(user: User, change: Change, only: Sif | None = None) -> Impact:
    """Make `change` for real, read the SIFs that it touches, and roll it back. Raises ValidationError.

    Both sides are calculated afresh, so a stale result is never shown as the state before.
    With `only`, that SIF is calculated whether it moves or not, and the others are only counted.
    """
    # Other writers wait for this block, so it holds nothing but the change and the queries after it.
    with write_transaction():
        as_of = Entry.objects.aggregate(last=Max("pk"))["last"] or 0
        editor = Editor(None, Via.SYSTEM, "")
        change(editor)
        entries = written(editor)
        affected = affected_sifs(editor.touched)
        shown = [pk for pk, plant_id in affected.items() if user.holds(Role.VIEWER, plant_id)]
        shown = [only.pk] if only else shown
        readings = [Reading(batch) for batch in batches(shown)]
        transaction.set_rollback(True)
    moves = [move for reading in readings for move in _moves(reading)]
    hidden = len(affected.keys() - set(shown))
    return Impact(sorted(moves, key=Move.rank), hidden, entries, digest_of(as_of, entries))


def trial(snapshot: Snapshot | Incomplete) -> Trial:
    if isinstance(snapshot, Incomplete):
        return Trial(problem=" ".join(snapshot.problems))
    try:
        result = quick_result(snapshot)
    except (DocumentError, MethodNotApplicable) as error:
        return Trial(problem=str(error))
    value = result[measure_of(snapshot.document)]
    return Trial(summarise(snapshot.document, result), result, value, snapshot=snapshot)


def _moves(after: Reading) -> Iterator[Move]:
    sifs = {sif.pk: sif for sif in after.sifs if not sif.retired}
    before, absent = take_snapshots(list(sifs)), Incomplete(["The SIF does not exist yet."])
    for pk, snapshot in after.snapshots():
        if pk in sifs:
            yield Move(sifs[pk], trial(before.get(pk, absent)), trial(snapshot))
