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
from sildata.library.derivation import plausibility
from sildata.library.derivation.figures import rate_text, share_text
from sildata.library.experience import Experience
from sildata.library.models import EquipmentType, Policy, Record, Revision, Source
from sildata.library.rows import row_name

Flag = dict[str, str]

KINDS = ("optimistic", "figures", "sff", "expired", "review")
# Raise it with any change to the rules here, so that stored flags are worked out again after an upgrade.
RULES_VERSION = 3
# Per hour, for any device: its λDU, and all its rates together. Both are sildata's own choice, and lie just
# under what the makers of safety PLC modules claim.
LOWEST_DU, LOWEST_TOTAL = 0.05e-9, 1e-9
# The edits that can change a flag. Whoever answers `priors_wanted` adds their own.
CAUSES: dict[Any, set[str]] = {
    Record: {"code", "approved"},
    Source: {"kind"},
    EquipmentType: {"name", "parent"},
}
_ADVICE = "Justify it for this service, or use a higher rate."


def flags_of(revision: Revision, experience: Experience, today: date) -> list[Flag]:
    texts = {
        "optimistic": _optimistic(revision, experience) or _under_the_floor(revision),
        "figures": _doubtful_figures(revision),
        "sff": sff_doubt(revision),
    }
    if (expiry := revision.certificate_expiry) and expiry < today:
        texts["expired"] = f"{f'Certificate {revision.certificate}'.strip()} expired on {expiry}."
    if revision.review_due and revision.review_due < today:
        texts["review"] = f"The record was due for review on {revision.review_due}."
    return [{"kind": kind, "text": text} for kind, text in texts.items() if text]


def why_uncompared(revision: Revision, experience: Experience) -> str:
    """For a vendor's rate that nothing independent could confirm or put in doubt. It is no flag."""
    if revision.source.kind != Source.Kind.VENDOR:
        return ""
    yardsticks = experience.yardsticks(revision.equipment_id, False, revision.record.code)
    if yardsticks or experience.of_vendors(revision, own=False):
        return ""
    why = "the record has no equipment type"
    if revision.equipment_id:
        why = "the library has no generic, company or other vendor's rate for its equipment type"
    return f"The vendor's λDU could not be compared with anything: {why}. Check it against experience."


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
        for record, doubts in _all_doubts():
            editor.stage(record, doubts)


def _all_doubts() -> Iterator[tuple[Record, dict[str, Any]]]:
    experience, today = Experience(), timezone.localdate()
    for record in Record.objects.select_related("approved__source"):
        flags, uncompared = [], ""
        if revision := record.approved:
            revision.record = record
            flags, uncompared = flags_of(revision, experience, today), why_uncompared(revision, experience)
        yield record, {"flags": flags, "uncompared": uncompared}


def _as_of() -> str:
    return f"{timezone.localdate()} {__version__} {RULES_VERSION}"


def _optimistic(revision: Revision, experience: Experience) -> str:
    if revision.source.kind == Source.Kind.COMPANY:
        return _on_optimistic_prior(revision, experience)
    if revision.source.kind != Source.Kind.VENDOR:
        return ""
    found = _far_below(revision.du_per_h, revision, experience, revision.record.code)
    return found and f"The vendor's λDU of {rate_text(revision.du_per_h, 'FIT')} is {found}. {_ADVICE}"


def _on_optimistic_prior(revision: Revision, experience: Experience) -> str:
    """A little operating experience does not turn a vendor's claim into a company's own figure."""
    if not (prior := experience.priors.get(revision.record_id)):
        return ""
    earlier = Record.objects.filter(code=prior.code).first()
    # Where that record is renamed or on another site, it may have been a vendor's.
    claim = earlier.last_in_force if earlier else None
    if claim and claim.source.kind != Source.Kind.VENDOR:
        return ""
    found = _far_below(
        max(revision.du_per_h, prior.rate), claim or revision, experience, revision.record.code
    )
    return found and (
        f"The λDU of {rate_text(revision.du_per_h, 'FIT')} rests on a prior of "
        f"{rate_text(prior.rate, 'FIT')} from record {prior.code}. Both are {found}. {_ADVICE}"
    )


def _far_below(rate: float, device: Revision, experience: Experience, apart_from: str) -> str:
    yardsticks = experience.yardsticks(
        device.equipment_id, device.systematic_capability is not None, apart_from
    )
    if above := [str(mark) for mark in yardsticks if rate < mark.floor]:
        return f"far below experience: {'; '.join(above)}"
    mark = experience.of_vendors(device, own=False) or experience.of_vendors(device, own=True)
    if mark and rate < mark.floor and not device.figures.pfd_fixed:
        return f"far below that of like devices: {mark}"
    return ""


def _under_the_floor(revision: Revision) -> str:
    figures = revision.figures
    if figures.pfd_fixed:
        return ""
    if figures.du < LOWEST_DU:
        found = f"The λDU of {rate_text(figures.du, 'FIT')} is far below any usual rate, and under"
        floor = LOWEST_DU
    elif (total := sum(figures.rates.values())) < LOWEST_TOTAL:
        found = f"All the rates together, {rate_text(total, 'FIT')}, are far below any usual rate, and under"
        floor = LOWEST_TOTAL
    else:
        return ""
    return f"{found} sildata's own floor of {rate_text(floor, 'FIT')}. Check the unit. {_ADVICE}"


def _doubtful_figures(revision: Revision) -> str:
    """What a new revision would be refused for, and means that are far from their own count."""
    errors = [
        *plausibility.entry_errors(revision),
        *plausibility.result_errors(revision, revision.figures, ""),
    ]
    texts = [text for _, text in errors] or [
        f"{row_name(row)}: {plausibility.mean_against_count(row)} Check both against the source."
        for row in revision.modes
        if row["counts_as"] != "not_used"
        and plausibility.distance_from_count(row) >= plausibility.DOUBTFUL_MEAN
    ]
    return " ".join(texts)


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
