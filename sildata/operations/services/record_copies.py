"""A copy of a company record holds the same failures, so it gets the same origin.

A copy is known by its content, since one made through the API or an import does not say that it is one.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from django.dispatch import receiver

from sildata.core.commands import started
from sildata.core.editing import changed, editing
from sildata.core.models import Via
from sildata.library.derivation.figures import rounded
from sildata.library.models import Record, Revision, Source
from sildata.operations.models import Evidence

VARIANT = " (variant "


@receiver(changed)
def follow_edit(touched: Mapping[Any, Mapping[int, set[str]]], **_: Any) -> None:
    if touched.get(Revision) or touched.get(Evidence):
        keep_origins()


@receiver(started)
def keep_origins(**_: Any) -> None:
    """Also at the start of a command, for the copies that an earlier release stored."""
    if not any(_copies()):
        return
    # Not in the name of the user, who may lack a role on the plants whose failures the record holds.
    with editing(None, Via.SYSTEM, "A copy of a company record holds the same failures") as editor:
        for record, origin in list(_copies()):
            values = {
                "record": record,
                "equipment_group": origin.equipment_group,
                "of_plant": origin.of_plant,
                # A line of its own: approving the copy must not move the original's tags, nor the reverse.
                "based_on": f"{origin.based_on[:40]}{VARIANT}{record.code[:49]})",
                "prior_rate_per_h": origin.prior_rate_per_h,
            }
            editor.stage(Evidence(), values)


def _copies() -> Iterator[tuple[Record, Evidence]]:
    """Each record that has no origin, with the origin of the company record that it is most like."""
    originals = Revision.objects.filter(source__kind=Source.Kind.COMPANY, record__evidence__isnull=False)
    if not (known := list(originals.select_related("record__evidence").order_by("pk"))):
        return
    live = (*Revision.OPEN, Revision.Status.APPROVED)
    others = Revision.objects.filter(source__kind=Source.Kind.COMPANY, record__evidence=None, status__in=live)
    found: dict[Record, Evidence] = {}
    for revision in others.select_related("record"):
        likeness, original = max(((_likeness(revision, each), each) for each in known), key=lambda x: x[0])
        if likeness:
            found[revision.record] = original.record.evidence
    yield from found.items()


def _likeness(copy: Revision, original: Revision) -> int:
    """0 unless it is a copy: it shares the rate or the source, and something that describes the evidence."""

    def same(*names: str) -> bool:
        return all(getattr(original, n) and getattr(copy, n) == getattr(original, n) for n in names)

    rate, source = rounded(copy.du_per_h) == rounded(original.du_per_h), same("source_id")
    note, place, period = same("note"), same("locator"), same("observed_from", "observed_to")
    if (rate and (source or note or place or period)) or (source and (note or (place and period))):
        return 2 * (rate + note) + source + place + period + same("equipment_id") + same("maker", "model")
    return 0
