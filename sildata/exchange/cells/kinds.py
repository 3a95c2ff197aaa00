"""What a cell can hold. Each kind reads the usual spellings, and writes one that it reads back exactly."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Any

from django.utils import timezone

from sildata.core.names import did_you_mean
from sildata.exchange.cells.conventions import Conventions

UNSEEN = str.maketrans("\xa0\u202f", "  ", "\u200b\u200e\u200f\u2060\ufeff\xad")
# What an East Asian keyboard types for a code or a number.
FULL_WIDTH = re.compile("[\x00-\x7f\uff01-\uff5e\u3000]+")


@dataclass(frozen=True)
class Setting:
    """Where a cell stands."""

    column: str
    header: str
    # From the header, or chosen by the user.
    unit: str | None
    sheet: Conventions


def tidy(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC" if FULL_WIDTH.fullmatch(text) else "NFC", text.translate(UNSEEN))
    return text.replace("\r\n", "\n").replace("\r", "\n").strip() if "\r" in text else text.strip()


def squash(text: str) -> str:
    """What is left of a word when case, spacing and punctuation do not count."""
    text = unicodedata.normalize("NFKC", text).casefold()
    return re.sub(r"[\W_]+", "", text.replace("λ", "lambda").replace("β", "beta"))


class Kind:
    """Text, kept as typed."""

    hint = ""
    # "number" or "date", if its cells show how the sheet writes those.
    family = ""
    # Units that its header may give: their patterns by name.
    units: dict[str, str] = {}
    # Whether a dash or "n/a" stands for an empty cell.
    has_blanks = False

    def read(self, text: str, at: Setting) -> Any:
        """From a cell that is not empty. Raises ValueError or Undecided."""
        return str(text)

    def write(self, value: Any) -> Any:
        """As text, a number or a date. Never called with None."""
        return str(value)

    def options(self) -> list[str]:
        """For a drop-down list."""
        return []


class Choice(Kind):
    has_blanks = True

    def __init__(
        self, labels: Mapping[Any, Any], synonyms: Mapping[Any, Iterable[str]] | None = None
    ) -> None:
        self.labels = dict(labels)
        self.spellings = {squash(word): value for value, words in (synonyms or {}).items() for word in words}
        self.spellings |= {squash(str(label)): value for value, label in labels.items()}
        self.spellings |= {squash(str(value)): value for value in labels}
        self.hint = f"One of: {', '.join(self.options())}."

    def read(self, text: str, at: Setting) -> Any:
        word = re.sub(r"^(\d+)[.,]0+$", r"\1", text)
        # Without its punctuation, -1 or 0.1 would pass for another number.
        if squash(word) in self.spellings and not re.search(r"^[-−<>≤≥.,]\s*\d|\d[.,]\d|\?", word):
            return self.spellings[squash(word)]
        if text in self.labels.values():
            return self.spellings[squash(text)]
        options = self.options()
        raise ValueError(f"“{text}” is not one of: {', '.join(options)}.{did_you_mean(text, options)}")

    def write(self, value: Any) -> Any:
        return value if isinstance(value, int) else str(value)

    def options(self) -> list[str]:
        return [str(self.write(value)) for value in self.labels]


class YesNo(Choice):
    def __init__(self) -> None:
        super().__init__(
            {True: "yes", False: "no"},
            {
                True: ("y", "1", "x", "t", "ja", "wahr", "oui", "vrai", "sann"),
                False: ("n", "0", "f", "nei", "nein", "falsch", "non", "faux", "usann"),
            },
        )

    def write(self, value: Any) -> str:
        return "yes" if value else "no"


class Day(Kind):
    hint = "A date, such as 2025-03-14."
    family = "date"
    has_blanks = True

    def read(self, text: str, at: Setting) -> date:
        return at.sheet.moment(text).date()

    def write(self, value: Any) -> Any:
        return value


class Moment(Day):
    hint = "A date and time, such as 2025-03-14 08:30, in the site's time zone unless it gives its own."
    units = {"UTC": "utc|gmt"}

    def read(self, text: str, at: Setting) -> datetime:
        moment = at.sheet.moment(text)
        if timezone.is_naive(moment):
            moment = timezone.make_aware(moment, UTC if at.unit else None)
        return moment.astimezone(UTC)

    def write(self, value: Any) -> str:
        # As text: a spreadsheet's own times have no zone.
        return timezone.localtime(value).isoformat(" ")
