"""What a file leaves open and a person decides. The page, the API and the command fill in the same keys."""

from collections.abc import Mapping
from dataclasses import dataclass

ALL_SHEETS = "*"
# As a table: leave the sheet out. As a column: ignore it.
SKIP = "-"

# {sheet or ALL_SHEETS: {key: answer}}. The keys are table, plant, source, encoding, decimal, dates,
# failures, unit:<column>, column:<header>, class:<failure mode> and prefix:<start of a location>.
Choices = Mapping[str, Mapping[str, str]]


class Remembered(str):
    """An answer from a saved mapping. It was given for another file, so it settles no doubtful cell."""


def choices_for(sheet: str, choices: Choices) -> dict[str, str]:
    return {key: answer for scope in (ALL_SHEETS, sheet) for key, answer in choices.get(scope, {}).items()}


@dataclass
class Undecided(Exception):
    """Reading cannot go on without a guess."""

    key: str
    text: str
    options: dict[str, str]
