"""A company's own β multipliers, as they are typed: `1oo3: 0.5; 2oo3: 1.5`."""

import re

from django.core.exceptions import ValidationError

from calculations.engine import parse_vote

ENTRY = re.compile(r"(\d+oo\d+)\s*[:=]\s*(\d+(?:[.,]\d+)?)\s*(?:[;,\n]\s*|$)", re.IGNORECASE)


def read_beta_table(text: str) -> dict[str, float]:
    if ENTRY.sub("", text.strip()):
        raise ValidationError("Write each voting with its multiplier, as in: 1oo3: 0.5; 2oo3: 1.5")
    table: dict[str, float] = {}
    for name, number in ENTRY.findall(text.strip()):
        try:
            vote = parse_vote(name.lower())
        except ValueError as error:
            raise ValidationError(str(error)) from None
        if vote.m == vote.n:
            raise ValidationError(f"{vote} has no redundancy, so it takes no multiplier.")
        if str(vote) in table:
            raise ValidationError(f"{vote} is listed twice.")
        table[str(vote)] = float(number.replace(",", "."))
        if not 0.001 <= table[str(vote)] <= 100:
            raise ValidationError(f"The multiplier of {vote} must lie between 0.001 and 100.")
    return table
