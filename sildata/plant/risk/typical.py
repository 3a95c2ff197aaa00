"""Typical frequencies of initiating events: a supplied list, with the company's own laid over it."""

import csv
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError

from sildata.core.display import number
from sildata.core.names import did_you_mean
from sildata.plant.risk.models import TypicalEvent

SUPPLIED = Path(__file__).parent / "data" / "typical-events.csv"
SOURCE = (
    "A. Baghaei, course “Functional Safety & Safety Integrity Levels”, LOPA step 3: "
    "one company's value, model-transcribed"
)


def typical_events() -> dict[str, TypicalEvent]:
    """By name. A supplied one that the company has not changed is not stored, and has no id."""
    with SUPPLIED.open(encoding="utf-8", newline="") as file:
        supplied = [
            TypicalEvent(
                name=row["name"],
                source=SOURCE,
                frequency=float(row["frequency"]),
                per_opportunity=bool(row["per_opportunity"]),
                usual_range=row["usual_range"],
            )
            for row in csv.DictReader(file)
        ]
    events = {event.name: event for event in (*supplied, *TypicalEvent.objects.all())}
    return dict(sorted(events.items(), key=lambda item: item[0].casefold()))


def with_typical(values: dict[str, Any]) -> dict[str, Any]:
    """A cause's values, with the frequency and basis of the event that `typical` names.

    They are copied, so that a later change to the list leaves an agreed LOPA as it was.
    """
    values = dict(values)
    if not (name := values.pop("typical", "")):
        return values
    offered = {key: event for key, event in typical_events().items() if not event.retired}
    if not (event := offered.get(name)):
        raise ValidationError(
            {"typical": f"There is no typical event “{name}”.{did_you_mean(name, offered)}"}
        )
    if values.get("frequency") not in (None, event.frequency):
        raise ValidationError({"frequency": "Give a frequency or a typical event, not both."})
    if event.per_opportunity != bool(values.get("opportunities_per_y")):
        need = (
            "opportunity: say how many there are in a year"
            if event.per_opportunity
            else "year: leave this empty"
        )
        raise ValidationError({"opportunities_per_y": f"This typical event is counted per {need}."})
    # With the figure, so that the source is not taken to vouch for another that is typed later.
    basis = f"{event.name}: {number(event.frequency)}. {event.source}"
    return values | {"frequency": event.frequency, "basis": basis}
