"""Multipliers that turn the β of a 1oo2 pair into that of another vote."""

from .model import Group
from .vote import Vote

# For each N, the multipliers for M = 1 … N − 1: IEC 61508-6:2010 table D.5, and PDS C_MooN of 2013.
MULTIPLIERS: dict[str, dict[int, tuple[float, ...]]] = {
    "iec61508": {2: (1.0,), 3: (0.5, 1.5), 4: (0.3, 0.6, 1.75), 5: (0.2, 0.4, 0.8, 2.0)},
    "pds": {
        2: (1.0,),
        3: (0.5, 2.0),
        4: (0.3, 1.1, 2.8),
        5: (0.2, 0.8, 1.6, 3.6),
        6: (0.15, 0.6, 1.2, 1.9, 4.5),
    },
}


def multiplier(vote: Vote, scaling: str) -> float | None:
    """None where the table has no entry for this vote."""
    if scaling == "none" or vote.m is None or vote.n is None or vote.m == vote.n:
        return 1.0
    row = MULTIPLIERS[scaling].get(vote.n)
    return row[vote.m - 1] if row else None


def scaled_betas(group: Group, scaling: str) -> tuple[float, float]:
    """β and βD to calculate with. A group with no redundancy takes no credit for either."""
    if not group.redundant:
        return 0.0, 0.0
    factor = multiplier(group.vote, scaling)
    if factor is None:
        raise ValueError(f"The {scaling} table has no β multiplier for {group.vote}.")
    return min(group.beta * factor, 1.0), min(group.beta_d * factor, 1.0)
