"""How a group votes."""

import re
from dataclasses import dataclass

from .limits import MAX_CHANNELS

_M_OO_N = re.compile(r"([1-9][0-9]{0,5})oo([1-9][0-9]{0,5})")


@dataclass(frozen=True, slots=True)
class Vote:
    """M of N members must work. Both are None for `series`; `diagnostic` marks 1oo2D.

    `trips_on_detection` marks 1oo1D: a 1oo1 whose detected dangerous failures trip.
    """

    m: int | None = None
    n: int | None = None
    diagnostic: bool = False
    trips_on_detection: bool = False

    def __str__(self) -> str:
        if self.m is None:
            return "series"
        return f"{self.m}oo{self.n}{'D' if self.diagnostic or self.trips_on_detection else ''}"


def parse_vote(text: str) -> Vote:
    """Read `2oo3` and the like, `1oo1D`, `1oo2D` or `series`, in exactly that spelling."""
    if text == "series":
        return Vote()
    if text == "1oo1D":
        return Vote(1, 1, trips_on_detection=True)
    if text == "1oo2D":
        return Vote(1, 2, diagnostic=True)
    match = _M_OO_N.fullmatch(text) if isinstance(text, str) else None
    if not match:
        raise ValueError(
            f"{text!r:.40} is not a vote. Write MooN (such as 1oo2 or 2oo3), 1oo1D, 1oo2D or series."
        )
    m, n = int(match[1]), int(match[2])
    if m > n:
        raise ValueError(f"{text} needs {m} working members out of only {n}.")
    if n > MAX_CHANNELS:
        raise ValueError(f"{text} has more than the limit of {MAX_CHANNELS} members.")
    return Vote(m, n)
