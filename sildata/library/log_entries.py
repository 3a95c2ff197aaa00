"""The rates behind a record's entries in the change log, which hold only the names of its revisions.

They are looked up on reading, which is safe because a revision never changes.
"""

from typing import Any

from django.urls import reverse

from sildata.core.display import MISSING
from sildata.core.models import Change
from sildata.library.derivation.figures import short

RATES = {"lambda_du": "λDU", "lambda_dd": "λDD", "lambda_su": "λSU", "lambda_sd": "λSD"}


def rate_lines(changes: list[Change], revisions: Any) -> dict[int, list[tuple[str, str, str]]]:
    """For each entry λDU, and the other figures if they differ."""
    wanted = {change.pk: [(change.object_id, number) for number in _numbers(change)] for change in changes}
    keys = {key for pair in wanted.values() for key in pair if key[1]}
    named = revisions.filter(record__in={key[0] for key in keys}, number__in={key[1] for key in keys})
    stored = named.order_by().values_list("record", "number", "derived")
    figures = {(record, number): _figures(derived) for record, number, derived in stored}
    return {pk: _lines(*(figures.get(key, {}) for key in pair)) for pk, pair in wanted.items()}


def _lines(before: dict[str, str], after: dict[str, str]) -> list[tuple[str, str, str]]:
    return [
        (label, before.get(label, MISSING), after.get(label, MISSING))
        for label in before | after
        if label.startswith("λDU") or (before and after and before[label] != after[label])
    ]


def link(change: Change) -> tuple[str, str]:
    before, after = _numbers(change)
    if before and after:
        compare = reverse("record-compare", args=[change.object_id])
        return f"{compare}?before={before}&after={after}", f"Compare rev. {before} and {after}"
    return reverse("record", args=[change.object_id]), "Open the record"


def _numbers(change: Change) -> list[int | None]:
    """Of the revisions before and after, which are logged as “CODE rev. 2”."""
    pair = change.values.get("approved") or change.values.get("latest") or (None, None)
    return [int(name.rpartition(" ")[2]) if name else None for name in pair]


def _figures(derived: dict[str, Any]) -> dict[str, str]:
    rates = {f"{label} per hour": short(derived["rates"].get(name)) for name, label in RATES.items()}
    return rates | {"Fixed PFD": short(derived["pfd_fixed"])}
