"""Multipliers that turn the β of a 1oo2 pair into that of another vote."""

from collections.abc import Mapping

from .fields import Fields
from .model import Group
from .vote import Vote, parse_vote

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


def read_table(data: object) -> dict[str, float]:
    """A company's own multipliers, by vote."""
    fields = Fields(data, "beta_table", "a table of multipliers", data if isinstance(data, dict) else ())
    table = {}
    for key in fields.data:
        try:
            vote = parse_vote(key)
        except ValueError as error:
            fields.refuse(str(key)[:60], str(error))
        if vote.m == vote.n or vote.diagnostic:
            fields.refuse(key, "Only MooN with M < N takes a multiplier; 1oo2D takes that of 1oo2.")
        fields.require(key)
        table[key] = fields.number(key, 1.0, 0.001, 100, "a multiplier")
    return table


def multiplier(vote: Vote, scaling: str, table: Mapping[str, float] | None = None) -> float | None:
    """None where the table has no entry for this vote. `table` is the company's own."""
    if scaling == "none" or vote.m is None or vote.n is None or vote.m == vote.n:
        return 1.0
    if scaling == "custom":
        # β is entered for 1oo2, which therefore needs no entry.
        return {"1oo2": 1.0, **(table or {})}.get(f"{vote.m}oo{vote.n}")
    row = MULTIPLIERS[scaling].get(vote.n)
    return row[vote.m - 1] if row else None


def scaled_betas(group: Group, scaling: str) -> tuple[float, float]:
    """β and βD to calculate with. A group with no redundancy takes no credit for either."""
    if not group.redundant:
        return 0.0, 0.0
    factor = group.custom_multiplier if scaling == "custom" else multiplier(group.vote, scaling)
    if factor is None:
        raise ValueError(f"The {scaling} table has no β multiplier for {group.vote}.")
    return min(group.beta * factor, 1.0), min(group.beta_d * factor, 1.0)
