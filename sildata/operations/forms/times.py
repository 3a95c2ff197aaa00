"""Fields for an event's day and time, read on its plant's clock."""

from contextlib import suppress
from datetime import UTC, date, datetime, time, tzinfo
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from sildata.operations import times

# Appended to a field's name: the box that picks the second pass of the hour that comes twice.
SECOND_PASS = "_second_pass"


class DayField(forms.DateField):
    """It also takes a date with its time."""

    def __init__(self, **options: Any) -> None:
        super().__init__(widget=forms.DateInput({"type": "date"}), **options)

    def to_python(self, value: Any) -> Any:
        return times.parse_day_or_time(str(value)) if value else None


class MomentField(forms.DateTimeField):
    """Django's own field would read it in the site's zone, and refuse the hour that comes twice."""

    def __init__(self, zone: tzinfo, **options: Any) -> None:
        super().__init__(widget=forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M"), **options)
        self.zone = zone

    def prepare_value(self, value: Any) -> Any:
        return value.astimezone(self.zone).replace(tzinfo=None) if isinstance(value, datetime) else value

    def to_python(self, value: Any) -> Any:
        return times.as_moment(times.parse_day_or_time(str(value))) if value else None


class PlantClockForm(forms.Form):
    """Gives `date` and `time`, or `start` and `end`, as an event stores them."""

    def use_clock(self, zone: tzinfo) -> None:
        """Call it last in `__init__`."""
        self.zone = zone
        self.shown_times: dict[str, datetime] = {}
        if "date" in self.fields:
            self._add_day_and_time()
        for name in ("start", "end") if "start" in self.fields else ():
            plain = self.fields[name]
            help_text = plain.help_text or f"In the plant's time zone, {zone}."
            self.fields[name] = MomentField(
                zone, label=plain.label, required=plain.required, help_text=help_text
            )
            if held := self.initial.get(name):
                self.shown_times[name] = held.astimezone(zone)
            self._ask_which_pass(name, self.data.get(name, ""))

    def _add_day_and_time(self) -> None:
        plain = self.fields["date"]
        self.fields["date"] = DayField(label=plain.label, help_text=plain.help_text)
        self.fields["time"] = forms.TimeField(
            label="Time",
            required=False,
            widget=forms.TimeInput({"type": "time"}),
            help_text=f"Optional, in {self.zone}. It tells two events of one day apart. 00:00 is no time.",
        )
        if held := self.initial.get("time"):
            self.shown_times["time"] = times.local_time(self.initial["date"], held, self.zone)
            self.initial["time"] = held.partition("+")[0].partition("-")[0]
        self._ask_which_pass("time", f"{self.data.get('date', '')} {self.data.get('time', '')}")

    def _ask_which_pass(self, name: str, typed: str) -> None:
        candidates = [self.shown_times[name]] if name in self.shown_times else []
        with suppress(ValidationError):
            candidates.append(times.on_clock(times.as_moment(times.parse_day_or_time(typed)), self.zone))
        if repeated := [each for each in candidates if times.is_repeated(each)]:
            self.fields[name + SECOND_PASS] = forms.BooleanField(
                label=f"The second {repeated[-1]:%H:%M} of that night",
                required=False,
                help_text="This time came twice, because the clocks went back.",
            )
            self.initial[name + SECOND_PASS] = name in self.shown_times and bool(self.shown_times[name].fold)

    def with_passes(self, names: Any) -> list[forms.BoundField]:
        """These fields, each with its box if it has one."""
        wanted = (each for name in names for each in (name, name + SECOND_PASS))
        return [self[name] for name in wanted if name in self.fields]

    def clean(self) -> dict[str, Any]:
        super().clean()
        given = self.cleaned_data
        day: date | None = given.get("date")
        if day and "time" in given:
            typed = day if isinstance(day, datetime) else datetime.combine(day, given["time"] or time.min)
            given["date"], given["time"] = times.as_day(day), ""
            if typed.timetz() != time.min and (local := self._on_clock("time", typed)):
                given["date"], given["time"] = times.day_and_time(local)
        for name in ("start", "end"):
            if given.get(name) and (local := self._on_clock(name, given[name])):
                start = given.get("start") if name == "end" else None
                given[name] = times.after(local, start).astimezone(UTC)
        return given

    def _on_clock(self, name: str, typed: datetime) -> datetime | None:
        shown = self.shown_times.get(name)
        try:
            local = times.on_clock(typed, self.zone)
            # In one zone, Python compares what the clock shows, whichever pass it is.
            if local != shown:
                times.refuse_skipped(local)
        except ValidationError as error:
            self.add_error(name, error)
            return None
        # An offset that was typed says which pass it is. A field that was left alone gives the stored value.
        if typed.tzinfo and typed is not self.initial.get(name):
            return local
        return local.replace(fold=int(self.cleaned_data.get(name + SECOND_PASS, False)))

    def first_passes(self) -> list[str]:
        """A word on each time that came twice, where the page had not asked which one was meant."""
        asked = {name for name, shown in self.shown_times.items() if times.is_repeated(shown)}
        boxes = (name.removesuffix(SECOND_PASS) for name in self.fields if name.endswith(SECOND_PASS))
        return [
            f"{self[name].label}: that time came twice, because the clocks went back. "
            "Open the record with “Correct” to see which of the two was taken, or to choose the other."
            for name in boxes
            if name not in asked and not self.cleaned_data[name + SECOND_PASS]
        ]
