from typing import Any

from django.db.models.functions import Coalesce, Least
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from sildata.core.access import user_of, visible_or_404
from sildata.core.fields import label_of, show_value
from sildata.core.models import Change
from sildata.core.views.lists import ObjectList
from sildata.library import filters, queries, rows, tables
from sildata.library.derivation.figures import short
from sildata.library.differences import differences
from sildata.library.experience import Experience
from sildata.library.flags import flags_of, why_uncompared
from sildata.library.forms.records import COLUMNS
from sildata.library.models import Record, Revision
from sildata.library.sheet import sheet

CLAIM_FACTS = "type systematic_capability test_coverage useful_life_h"
# These are shown only where the revision has them.
DEVICE_FACTS = ("trip_direction", "shutoff", "service", "observed_from", "observed_to", "note")
RARER_CLAIM_FACTS = (
    *("beta", "p_tif", "random_share", "error_factor", "gamma_shape", *Revision.FITTED),
    *("certificate", "certificate_expiry", "review_due"),
)


class RecordList(ObjectList):
    title = "Failure rates"
    template_name = "library/list.html"
    importable = True
    when_empty = (
        "A record holds the failure rates of one kind of device. Add its source first, then the record. "
        "Or import your own table, or the starter library."
    )
    add_url, add_label = "record-new", "New record"
    queryset = queries.records()
    filterset_class = filters.RecordFilter
    table_class = tables.RecordTable


class DueList(RecordList):
    title = "Due for review"
    importable = False
    when_empty = f"No record's review date or certificate runs out within {queries.NOTICE.days} days."
    add_url = ""
    table_class = tables.DueTable

    def get_queryset(self) -> Any:
        review, expiry = "approved__review_due", "approved__certificate_expiry"
        first = Least(Coalesce(review, expiry), Coalesce(expiry, review))
        return super().get_queryset().filter(queries.due()).order_by(first)


def record_page(request: HttpRequest, pk: int) -> HttpResponse:
    record = visible_or_404(request, Record, pk=pk)
    return _record_page(request, record, record.shown)


def revision_page(request: HttpRequest, pk: int) -> HttpResponse:
    revision = visible_or_404(request, Revision, pk=pk)
    return _record_page(request, revision.record, revision)


def compare(request: HttpRequest, pk: int) -> HttpResponse:
    """Any two revisions, by their numbers: by default the latest, and the one in force before it."""
    record = visible_or_404(request, Record, pk=pk)
    revisions = {str(r.number): r for r in queries.revisions().filter(record=record)}
    newest_first = list(revisions.values())
    after = revisions.get(request.GET.get("after", "")) or record.latest or newest_first[0]
    before = revisions.get(request.GET.get("before", "")) or _baseline(after, newest_first) or after
    context = {"record": record, "revisions": newest_first, "before": before, "after": after}
    return render(request, "library/compare.html", context | {"differences": differences(before, after)})


def _baseline(revision: Revision, newest_first: list[Revision]) -> Revision | None:
    """The revision that was last in force before this one. If none was, the draft before it."""
    earlier = [other for other in newest_first if other.number < revision.number]
    return next((other for other in earlier if other.approval), earlier[0] if earlier else None)


def _record_page(request: HttpRequest, record: Record, revision: Any) -> HttpResponse:
    user, draft = user_of(request), record.draft
    in_force = revision.pk == record.approved_id
    experience = Experience()
    judged = in_force or revision.open
    before = record.last_in_force if draft else None
    revisions = list(queries.revisions().filter(record=record))
    variants = queries.variants(revision)
    trail = Change.of(revision).filter(values__has_key="status")
    context = {
        "record": record,
        "revision": revision,
        "sheet": sheet(revision),
        "flags": flags_of(revision, experience, timezone.localdate()) if judged else [],
        "uncompared": why_uncompared(revision, experience) if judged else "",
        "modes": [row | _mode_words(row) for row in revision.modes],
        "before": before,
        "proposed": differences(before, draft) if draft and before else [],
        "may_drop": draft and (user.can_approve or user.pk == draft.created_by_id),
        "may_countersign": (
            in_force
            and not draft
            and user.can_approve
            and revision.approval != Revision.Approval.CHECKED
            and user.pk not in revision.authors()
        ),
        "variants": tables.RecordTable(variants, orderable=False, exclude=("equipment",))
        if variants
        else None,
        "revisions": [(r, short(r.du_per_h), _baseline(r, revisions)) for r in revisions],
        "printed": {label_of(f): show_value(f, getattr(revision, f.name)) for f in _columns(revision.style)},
        "device_facts": f"locator equipment maker model {_given(revision, DEVICE_FACTS)}",
        "claim_facts": f"{CLAIM_FACTS} {_given(revision, RARER_CLAIM_FACTS)}",
        "trail": [(c.change_set, Revision.Status(c.values["status"][1]).label) for c in trail.reverse()],
    }
    return render(request, "library/record.html", context)


def _mode_words(row: rows.Row) -> dict[str, str]:
    return {"unit": rows.MODE_UNITS[row["unit"]], "counts_as": rows.CLASSES[row["counts_as"]]}


def _columns(style: str) -> list[Any]:
    return [Revision._meta.get_field(name) for name in COLUMNS[style] if name != "unit"]


def _given(revision: Revision, names: tuple[str, ...]) -> str:
    return " ".join(name for name in names if getattr(revision, name) not in (None, ""))
