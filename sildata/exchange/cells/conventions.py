"""How one sheet writes numbers and dates. All of it is looked at only when a cell could go either way."""

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime
from functools import cached_property

from sildata.exchange.cells import dates, numbers
from sildata.exchange.choices import Undecided
from sildata.exchange.reading.sheets import Converted, Numeric

MARKS = {"point": ".", "comma": ","}


class Conventions:
    def __init__(
        self,
        answers: Mapping[str, str],
        cells: Callable[[str], Iterable[str]] = lambda _: (),
        note: Callable[[str], None] = lambda _: None,
        delimiter: str = "",
        *,
        from_1904: bool = False,
    ) -> None:
        """`cells` gives every cell that holds a "number" or a "date", or is in the named column."""
        self.answers, self._cells, self.note, self._delimiter = answers, cells, note, delimiter
        self._from_1904, self._has_serials = from_1904, False
        self._above_one: dict[str, bool] = {}

    @cached_property
    def _marks(self) -> set[str]:
        typed = {cell for cell in self._cells("number") if not isinstance(cell, Numeric)}
        return set(map(numbers.shown_mark, typed)) - {""}

    @cached_property
    def _orders(self) -> set[str]:
        possible = (set(dates.readings(cell)) for cell in set(self._cells("date")))
        return set(dates.ORDERS).intersection(*(orders for orders in possible if orders - {""}))

    @cached_property
    def _is_half_converted(self) -> bool:
        """An Excel that expects the other order swaps day and month, or else leaves the date as text."""
        cells = () if self._delimiter else self._cells("date")
        own = {(cell[5:7], cell[8:10]) for cell in cells if isinstance(cell, Converted)}
        return all(day <= "12" for _, day in own) and any(day not in (month, "01") for month, day in own)

    def has_above_one(self, column: str) -> bool:
        if column not in self._above_one:
            bare = (cell for cell in self._cells(column) if "%" not in cell)
            self._above_one[column] = any(re.match(r"[2-9]|1\d|1[.,]0*[1-9]", cell) for cell in bare)
        return self._above_one[column]

    def decimal_mark(self, digits: str) -> str:
        if chosen := self.answers.get("decimal"):
            return MARKS[chosen]
        if len(self._marks) == 1:
            (mark,) = self._marks
            if mark not in digits:
                self.note(f"“{digits[-4]}” is read as a thousands separator, going by the other numbers.")
            return mark
        if not self._marks and self._delimiter == "," and "." in digits:
            return "."
        small, large = f"{float(digits.replace(',', '.')):g}", digits.replace(",", "").replace(".", "")
        raise Undecided(
            "decimal",
            f"“{digits}” is ambiguous: it could be {large} or {small}, and the other numbers do not settle "
            "which decimal mark the sheet uses.",
            {name: f"{small if mark in digits else large} (decimal {name})" for name, mark in MARKS.items()},
        )

    def moment(self, text: str) -> datetime:
        if dates.SERIAL.fullmatch(text):
            return self._serial(text)
        found = dates.readings(text)
        if not found:
            raise ValueError(f"“{text}” is not a date. Write it as 2025-03-14, for example.")
        if "" in found:
            return found[""]
        if len(found) == 1 and self._is_half_converted:
            self.note(
                "Some dates are text, and Excel's own dates all have a day up to 12. "
                "Check that Excel did not swap their day and month."
            )
        if chosen := self.answers.get("dates"):
            if chosen not in found:
                raise ValueError(f"“{text}” is not a date with the {dates.ORDERS[chosen]}.")
            return found[chosen]
        if len(set(found.values())) == 1:
            return next(iter(found.values()))
        likely = {order: found[order] for order in found if order in self._orders}
        # Those who write dates with dots put the day first.
        if "dmy" in likely and text.split(":")[0].count(".") > 1:
            return likely["dmy"]
        if len(set(likely.values())) == 1:
            order = next(iter(likely))
            self.note(f"Dates are read with the {dates.ORDERS[order]}, as some can only be read that way.")
            return likely[order]
        raise Undecided(
            "dates",
            f"The date “{text}” is ambiguous, and the other dates do not settle the order of day and month.",
            {order: f"{when.day} {when:%B %Y} ({dates.ORDERS[order]})" for order, when in found.items()},
        )

    def _serial(self, text: str) -> datetime:
        when = dates.from_serial(text, from_1904=self._from_1904)
        if not self._has_serials:
            self._has_serials = True
            self.note(f"Numbers are read as Excel's dates: {text} is {when.day} {when:%B %Y}.")
        return when
