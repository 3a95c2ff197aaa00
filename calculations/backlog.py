"""Works off the SIFs that wait. The line is in the database: a message only says to take a turn at it."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple

from calculations import services
from calculations.jobs import SIFS_PER_TURN, TASK
from calculations.models import SifState
from calculations.operated import services as operated
from calculations.operated.models import Operated
from sildata.core.database import write_transaction
from sildata.core.jobs import wake_one

# How often a worker on a mass change looks for a small one.
LOOK_UP_EVERY_S = 0.1


class Line(NamedTuple):
    waiting: Callable[[], Any]
    work: Callable[[Any, Callable[[], None]], None]


# Of one change, the results as designed come first.
LINES = (Line(SifState.objects.stale, services.work_off), Line(Operated.objects.waiting, operated.work_off))


class Turn(NamedTuple):
    line: Line
    crowd: int
    sif_ids: list[int]


def take_turn() -> None:
    if claimed := _claim():
        turn, held = claimed
        # Before the work, so that idle workers join in, and the line moves on if this one dies.
        wake_if_waiting()
        turn.line.work(held, _giving_way() if turn.crowd > SIFS_PER_TURN else services.carry_on)


def wake_if_waiting() -> None:
    if any(line.waiting().in_line().exists() for line in LINES):
        wake_one(TASK, unless_busy=True)


def _giving_way() -> Callable[[], None]:
    """To call between two SIFs of a mass change, so that an edit need not wait for the rest of the turn."""
    looked = time.monotonic()

    def give_way() -> None:
        nonlocal looked
        if time.monotonic() - looked >= LOOK_UP_EVERY_S:
            if claimed := _claim(crowd__lte=SIFS_PER_TURN):
                turn, held = claimed
                turn.line.work(held, services.carry_on)
            looked = time.monotonic()

    return give_way


def _claim(**only: int) -> tuple[Turn, Any] | None:
    # Looked at first without the lock, which a long import may hold.
    if any(line.waiting().in_line().filter(**only).exists() for line in LINES):
        with write_transaction():
            turns = [turn for line in LINES if (turn := _first(line, only))]
            if turns:
                turn = min(turns, key=lambda turn: turn.crowd)
                return turn, turn.line.waiting().filter(pk__in=turn.sif_ids).claim(services.LEASE)
    return None


def _first(line: Line, only: dict[str, int]) -> Turn | None:
    rows = line.waiting().in_line().filter(**only).values_list("pk", "crowd", "attempts")[:SIFS_PER_TURN]
    if not rows:
        return None
    first, crowd, tried = rows[0]
    # What a worker died on goes alone, so that one bad SIF cannot take the others with it.
    together = [pk for pk, own_crowd, attempts in rows if own_crowd == crowd and not attempts]
    return Turn(line, crowd, [first] if tried else together)
