"""Doubts about a record, which every run that uses it repeats.

A flag can depend on other records and on the date, so it is stored on the record, and runs read only
what is stored. Storing a flag is an ordinary logged edit, which makes exactly that record's SIFs stale.
"""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from django.dispatch import receiver
from django.utils import timezone

from sildata import __version__
from sildata.core import display
from sildata.core.editing import changed, editing
from sildata.core.models import Via
from sildata.library.derivation.figures import rate_text, share_text
from sildata.library.experience import Experience
from sildata.library.models import EquipmentType, Policy, Record, Revision, Source

Flag = dict[str, str]

KINDS = ("optimistic", "sff", "expired", "review")
# The edits that can change a flag.
CAUSES = {Record: {"code", "approved"}, Source: {"kind"}, EquipmentType: {"name", "parent"}}


def flags_of(revision: Revision, experience: Experience, today: date) -> list[Flag]:
    texts = {"optimistic": _optimistic(revision, experience), "sff": sff_doubt(revision)}
    if (expiry := revision.certificate_expiry) and expiry < today:
        texts["expired"] = f"{f'Certificate {revision.certificate}'.strip()} expired on {expiry}."
    if revision.review_due and revision.review_due < today:
        texts["review"] = f"The record was due for review on {revision.review_due}."
    return [{"kind": kind, "text": text} for kind, text in texts.items() if text]


@receiver(changed)
def follow_edit(touched: Mapping[Any, Mapping[int, set[str]]], **_: Any) -> None:
    if any(fields & causes for model, causes in CAUSES.items() for fields in touched.get(model, {}).values()):
        _renew("The library changed, and with it the doubts about these records")


def follow_calendar() -> None:
    """Call it before every command and at every sweep. After the first time on a day, it is one query."""
    if not Policy.objects.filter(flags_as_of=_as_of()).exists():
        _renew("Daily check of certificates, review dates and vendors' rates")


def _renew(reason: str) -> None:
    # Not in the name of the user: a flag follows from the data, whatever their roles on its plants.
    with editing(None, Via.SYSTEM, reason) as editor:
        Policy.objects.filter(pk=Policy.current().pk).update(flags_as_of=_as_of())
        for record, flags in _all_flags():
            editor.stage(record, {"flags": flags})


def _all_flags() -> Iterator[tuple[Record, list[Flag]]]:
    experience, today = Experience(), timezone.localdate()
    for record in Record.objects.select_related("approved__source"):
        if record.approved:
            record.approved.record = record
        yield record, flags_of(record.approved, experience, today) if record.approved else []


def _as_of() -> str:
    return f"{timezone.localdate()} {__version__}"


def _optimistic(revision: Revision, experience: Experience) -> str:
    if revision.source.kind != Source.Kind.VENDOR:
        return ""
    certified = revision.systematic_capability is not None
    yardsticks = experience.yardsticks(revision.equipment_id, certified, revision.record.code)
    above = [str(mark) for mark in yardsticks if revision.du_per_h < mark.floor]
    if not above:
        return ""
    return (
        f"The vendor's λDU of {rate_text(revision.du_per_h, 'FIT')} is far below experience: "
        f"{'; '.join(above)}. Justify it for this service, or use a higher rate."
    )


def sff_doubt(revision: Revision) -> str:
    printed, figures = revision.printed_sff, revision.figures
    if printed is None:
        return ""
    # A whole percentage may have been cut off, not rounded. The printed rates are rounded too.
    tolerance = 0.01 if round(printed, 2) == printed else 0.002
    derived = figures.sff or 0
    if abs(printed - derived) < tolerance:
        return ""
    text = (
        f"The source prints an SFF of {display.percent(printed)}, but its rates give {share_text(derived)}, "
    )
    text += "which is what calculations use."
    if figures.mtbf_h and abs(printed - (1 - figures.du * figures.mtbf_h)) < tolerance:
        text += " The printed figure seems to count no-effect failures as safe."
    return text
