"""Cells that hold a number, with or without a unit."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from sildata.core.units import DURATION_NAMES, HOURS_IN, RATE_HOURS, RATE_NAMES, could_be_share, split_hours
from sildata.exchange.cells import units
from sildata.exchange.cells.kinds import Kind, Setting
from sildata.exchange.cells.numbers import split_number, write_number
from sildata.exchange.choices import Remembered, Undecided
from sildata.exchange.reading.sheets import Numeric


class Percent(float):
    """A share, to be shown as a percentage."""

    def text(self) -> str:
        percent = f"{(Decimal(repr(float(self))) * 100).normalize():f}"
        return f"{percent}%"


class Number(Kind):
    hint = "A number."
    family = "number"
    has_blanks = True

    def split(self, text: str, at: Setting) -> tuple[Decimal, str | None]:
        """The number with its unit: the cell's own, or else the column's."""
        number, rest = split_number(
            text, (lambda _: ".") if isinstance(text, Numeric) else at.sheet.decimal_mark
        )
        if not rest:
            return number, at.unit
        if unit := units.unit_named(rest, self.units):
            if at.unit not in (None, unit):
                at.sheet.note(f"Cells under “{at.header}” that say {unit} are read so, not in {at.unit}.")
            return number, unit
        if self.units:
            raise ValueError(f"“{text}” is not a number with one of the units {', '.join(self.units)}.")
        raise ValueError(f"“{text}” is not a number.")

    def read(self, text: str, at: Setting) -> Any:
        return float(self.split(text, at)[0])

    def write(self, value: Any) -> Any:
        return value


class Count(Number):
    hint = "A whole number."

    def read(self, text: str, at: Setting) -> int:
        number = self.split(text, at)[0]
        if number != int(number):
            raise ValueError(f"“{text}” is not a whole number.")
        return int(number)


class Duration(Number):
    hint = "With its unit, h, d, mo or y: for example 12 mo."
    units = units.DURATIONS
    offered: Mapping[str, str] = DURATION_NAMES
    # Each unit in the one that is stored.
    sizes: Mapping[str, Any] = HOURS_IN | {"w": 168}

    def read(self, text: str, at: Setting) -> float:
        number, unit = self.split(text, at)
        if unit is None and number:
            raise Undecided(
                f"unit:{at.column}",
                f"“{text}” has no unit, and the header “{at.header}” gives none. Which unit is meant?",
                dict(self.offered),
            )
        return float(number * self.sizes[unit or "h"])

    def write(self, value: Any) -> Any:
        count, unit = split_hours(value)
        return f"{write_number(count)} {unit}"


class Seconds(Duration):
    hint = "In seconds, unless the cell says ms, min or h."
    units = units.SECONDS
    offered = {"ms": "milliseconds", "s": "seconds", "min": "minutes"}
    sizes = {"ms": Decimal("0.001"), "s": 1, "min": 60, "h": 3600}

    def write(self, value: Any) -> Any:
        return value


class Exposure(Number):
    """A plain number of hours, which handbooks print in millions."""

    hint = "A number. A time is in hours, unless the cell or header gives another unit."
    units = units.EXPOSURES

    def read(self, text: str, at: Setting) -> float:
        number, unit = self.split(text, at)
        return float(number * {"y": HOURS_IN["y"], "1e6 h": 10**6}.get(unit or "", 1))


class Fraction(Number):
    hint = "A share: 90% or 0.9."
    units = units.SHARES

    def __init__(self, *, is_beta: bool = False) -> None:
        self.is_beta = is_beta

    def read(self, text: str, at: Setting) -> float:
        number, unit = self.split(text, at)
        key = f"unit:{at.column}"
        chosen = at.sheet.answers.get(key)
        bare = "%" not in text
        if unit is None and 1 < number <= 100:
            raise Undecided(
                key,
                f"“{text}” is above 1 and has no % sign. A share is written as 5% or 0.05.",
                {"%": f"The column holds percentages: {text} is {text}%"},
            )
        if bare and chosen:
            unit = chosen
        if bare and unit == "%" and 0 < number <= 1:
            self._question(text, number, at)
        if bare and unit == "%" and 0 < number < 1:
            at.sheet.note(f"“{text}” under “{at.header}” is read as {text}%, not as a share of 1.")
        return float(number / 100 if unit == "%" else number)

    def _question(self, text: str, number: Decimal, at: Setting) -> None:
        """For a percentage up to 1 that has no % sign."""
        key, as_share = f"unit:{at.column}", f"{float(number * 100):g}%"
        chosen, doubtful = at.sheet.answers.get(key), could_be_share(float(number), is_beta=self.is_beta)
        options = {"%": f"{text} is {text}%", "fraction": f"{text} is {as_share}"}
        if at.sheet.has_above_one(at.column):
            if doubtful:
                raise ValueError(
                    f"“{text}” stands among percentages, but looks like a share of 1. "
                    f"Write {text}% or {as_share}."
                )
        elif not chosen and (doubtful or number < 1):
            said = f"The header “{at.header}” says percent"
            raise Undecided(key, f"{said}, but “{text}” and the rest look like shares of 1.", options)
        elif isinstance(chosen, Remembered) and doubtful:
            said = f"The saved mapping reads “{at.header}” as percent"
            raise Undecided(key, f"{said}, but “{text}” and the rest look like shares of 1.", options)

    def write(self, value: Any) -> Percent:
        return Percent(value)


class Frequency(Number):
    """A rate that is stored in one fixed unit. A cell or header may give it in another."""

    units = units.RATES

    def __init__(self, unit: str) -> None:
        self.unit = unit
        self.hint = f"A number {RATE_NAMES[unit]}, unless the cell or header gives another unit."

    def read(self, text: str, at: Setting) -> float:
        number, unit = self.split(text, at)
        return float(number * RATE_HOURS[self.unit] / RATE_HOURS[unit or self.unit])


class Printed(NamedTuple):
    number: Decimal
    unit: str | None
    from_header: bool


class Rate(Number):
    """A failure rate, left for its table to put into the row's unit."""

    hint = "A number, in the row's unit."
    units = units.RATES

    def read(self, text: str, at: Setting) -> Printed:
        number, own = self.split(text, replace(at, unit=None))
        return Printed(number, own or at.unit, bool(at.unit and not own))


class RateUnit(Kind):
    def __init__(self, *, per_demand: bool = False) -> None:
        self.known = units.RATES | ({"per demand": "(?:1?/|per)demand"} if per_demand else {})
        self.hint = f"One of: {', '.join(self.known)}."

    def read(self, text: str, at: Setting) -> str:
        if unit := units.unit_named(text, self.known):
            return unit
        raise ValueError(f"“{text}” is not a unit of failure rate. {self.hint}")

    def options(self) -> list[str]:
        return list(self.known)
