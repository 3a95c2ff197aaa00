"""Has everything that an earlier engine worked out done again, before a command or a part starts."""

from typing import Any

from django.core.management import CommandError
from django.dispatch import receiver

from calculations.engine import ENGINE_VERSION
from calculations.models import SifState
from calculations.staleness import mark_stale
from sildata.core.commands import started
from sildata.core.database import write_transaction
from sildata.core.models import ChangeSet, Via
from sildata.library.flags import follow_calendar
from sildata.plant.risk.in_force import rebuild_targets


@receiver(started)
def mark_outdated(**_: Any) -> None:
    """What another version of the engine worked out is calculated again, as is what a new day flags."""
    # First, or a new flag would make its SIFs stale with no word of the engine.
    if _other_engines():
        require_known_engine()
        with write_transaction():
            _follow_engine()
    follow_calendar()


def require_known_engine() -> None:
    """An earlier engine would quietly bring back the figures that a later one has corrected."""
    if later := [version for version in _other_engines() if _numbers(version) > _numbers(ENGINE_VERSION)]:
        raise CommandError(
            f"A later version of sildata has calculated this site's results: its engine is {max(later)}, "
            f"and this one's is {ENGINE_VERSION}. Install that version."
        )


def _other_engines() -> list[str]:
    others = SifState.objects.exclude(engine_version__in=("", ENGINE_VERSION))
    return list(others.values_list("engine_version", flat=True).distinct())


def _follow_engine() -> None:
    # Read again: several parts start at once, and another may have had its turn.
    others = SifState.objects.filter(engine_version__in=_other_engines())
    if outdated := list(others.values_list("pk", flat=True)):
        rebuild_targets()
        reason = f"The calculation engine changed to version {ENGINE_VERSION}"
        mark_stale(outdated, ChangeSet.objects.create(via=Via.SYSTEM, reason=reason))
        others.update(engine_version=ENGINE_VERSION)


def _numbers(version: str) -> list[int]:
    return [int(part) for part in version.split(".") if part.isdecimal()]
