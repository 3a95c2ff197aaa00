"""What differs between two revisions, field by field."""

from dataclasses import dataclass

from sildata.core.display import MISSING
from sildata.core.fields import label_of, show_value
from sildata.library import rows
from sildata.library.derivation.figures import short, unit_text
from sildata.library.models import Revision


@dataclass(frozen=True)
class Difference:
    field: str
    label: str
    before: str
    after: str


def differences(before: Revision, after: Revision) -> list[Difference]:
    """What was entered, then what calculations take from it. The revisions may be of different records."""
    old, new = _facts(before), _facts(after)
    return [
        Difference(*key, old.get(key, MISSING), new.get(key, MISSING))
        for key in sorted(old | new, key=lambda key: key[0].startswith("derived"))
        if old.get(key, MISSING) != new.get(key, MISSING)
    ]


def claims(revision: Revision) -> dict[str, str]:
    """All that was entered, by label, for a revision with none to compare it with."""
    return {
        label: text
        for (name, label), text in _facts(revision).items()
        if not name.startswith("derived") and getattr(revision, name) not in (None, "")
    }


def _facts(revision: Revision) -> dict[tuple[str, str], str]:
    fields = {field.name: field for field in Revision._meta.fields}
    facts: dict[tuple[str, str], str] = {}
    for name, value in revision.content().items():
        label = label_of(fields[name])
        if name in ("modes", "samples"):
            facts |= {(name, f"{label}: {rows.row_name(row)}"): rows.row_text(row) for row in value}
        else:
            unit = f" {unit_text(revision.unit)}" if name in Revision.IN_UNIT and value is not None else ""
            facts[name, label] = show_value(fields[name], value) + unit
    figures = revision.figures
    for name, rate in revision.rates_per_h().items():
        facts[f"derived.{name}", f"{label_of(fields[name])} used, per hour"] = short(rate, 6)
    for name, value in figures.uncertainty.items():
        facts[f"derived.{name}", f"{label_of(fields[name])} used"] = short(value)
    facts["derived.pfd_fixed", "Fixed PFD used"] = short(figures.pfd_fixed)
    return facts
