"""What a change would do to the results, without making it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from django.db import transaction

from calculations.documents import Json
from calculations.engine import DocumentError, MethodNotApplicable
from calculations.evaluation import quick_result
from calculations.models import Verdict
from calculations.presentation.verdict import Summary, measure_of, summarise
from calculations.snapshots import Incomplete, Snapshot, take_snapshots
from calculations.staleness import affected_sifs
from sildata.core.database import batches, write_transaction
from sildata.core.editing import Editor
from sildata.core.models import Role, User, Via
from sildata.plant.models import Sif

Change = Callable[[Editor], object]


@dataclass(frozen=True)
class Trial:
    """A result that is not stored, or why there is none."""

    summary: Summary | None = None
    result: Json | None = None
    value: float | None = None  # PFDavg or PFH, by the mode
    problem: str = ""

    @property
    def meets(self) -> bool:
        return self.summary is not None and self.summary.verdict == Verdict.MEETS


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

    def rank(self) -> tuple[bool, bool, float, str]:
        return not self.loses_target, self.after.meets, -(self.factor or 1), self.sif.name


@dataclass(frozen=True)
class Impact:
    moves: list[Move]  # those that would lose or miss their target first
    hidden: int  # SIFs that move too, but are not shown to this user

    @property
    def losing(self) -> int:
        return sum(move.loses_target for move in self.moves)


def preview(user: User, change: Change, only: Sif | None = None) -> Impact:
    """Make `change` for real, freeze the SIFs that it touches, and roll it back. Raises ValidationError.

    Both sides are calculated afresh, so a stale result is never shown as the state before.
    With `only`, that SIF is calculated whether it moves or not, and the others are only counted.
    """
    with write_transaction():
        with transaction.atomic():
            editor = Editor(None, Via.SYSTEM, "")
            change(editor)
            editor.flush()
            affected = affected_sifs(editor.touched)
            shown = [pk for pk, plant_id in affected.items() if user.holds(Role.VIEWER, plant_id)]
            shown = [only.pk] if only else shown
            after = dict(_snapshots(shown))
            sifs = Sif.objects.filter(retired=False).select_related("plant").in_bulk(shown)
            transaction.set_rollback(True)
        before = dict(_snapshots(shown))
    absent = Incomplete(["The SIF does not exist yet."])
    moves = [Move(sif, trial(before.get(pk, absent)), trial(after[pk])) for pk, sif in sifs.items()]
    return Impact(sorted(moves, key=Move.rank), len(affected.keys() - set(shown)))


def trial(snapshot: Snapshot | Incomplete) -> Trial:
    if isinstance(snapshot, Incomplete):
        return Trial(problem=" ".join(snapshot.problems))
    try:
        result = quick_result(snapshot)
    except (DocumentError, MethodNotApplicable) as error:
        return Trial(problem=str(error))
    return Trial(summarise(snapshot.document, result), result, result[measure_of(snapshot.document)])


def _snapshots(sif_ids: list[int]) -> Iterator[tuple[int, Snapshot | Incomplete]]:
    for batch in batches(sif_ids):
        yield from take_snapshots(batch).items()
