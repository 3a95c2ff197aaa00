"""Cells that hold when an event happened. Only its row knows the plant, and so the time zone."""

from datetime import UTC, date, datetime, timedelta
from typing import Any

from sildata.exchange.cells.kinds import Day, Setting


class PlantTime(Day):
    hint = "A date and time, such as 2025-03-14 08:30, in the plant's time zone unless it gives its own."
    units = {"UTC": "utc|gmt"}

    def read(self, text: str, at: Setting) -> datetime:
        moment = at.sheet.moment(text)
        return moment.replace(tzinfo=UTC) if at.unit and not moment.tzinfo else moment

    def write(self, value: Any) -> Any:
        # As text: a spreadsheet's own times have no zone.
        return value.isoformat(" ")


class EventDate(PlantTime):
    hint = "A date, such as 2025-03-14. It may carry a time in the plant's time zone: 2025-03-14 04:10."

    def read(self, text: str, at: Setting) -> datetime:
        moment = super().read(text, at)
        # A spreadsheet's time is a fraction of a day, and can fall just short of its second.
        rounded = moment + timedelta(milliseconds=5)
        return (rounded if rounded.date() == moment.date() else moment).replace(microsecond=0)

    def write(self, value: Any) -> Any:
        """From the date and the time as one text."""
        day, _, time = value.partition(" ")
        return value if time else date.fromisoformat(day)
