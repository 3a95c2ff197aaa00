"""Rules of earlier engine versions that were found wrong. Only `corrections` switches them on."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple


class OldRules(NamedTuple):
    # The common cause of a MooN group came from the mean of all N channels.
    mean_of_all_channels: bool = False
    # A fixed PFD had a common cause with other fixed PFDs only.
    fixed_pfd_apart: bool = False
    # A formula could give a MooN group less than it gave k of its channels as a 1ook group.
    below_fewest_channels: bool = False
    # The common cause of trips came from the mean of all members' voted rates.
    mean_of_voted_trips: bool = False
    # A limit on the other mode's measure was enough for a pass.
    any_limit_passes: bool = False
    # A figure exactly on a limit fell on the side that floating point gave it.
    last_bit_decides: bool = False


_NONE = OldRules()
# Kept out of `Sif` and of every argument list, so that no document or caller can ask for a wrong result.
_in_force = ContextVar("old_rules", default=_NONE)


def old_rules() -> OldRules:
    return _in_force.get()


@contextmanager
def using(rules: OldRules) -> Iterator[None]:
    token = _in_force.set(rules)
    try:
        yield
    finally:
        _in_force.reset(token)
