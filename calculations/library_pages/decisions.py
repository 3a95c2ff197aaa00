"""Approving and withdrawing, with the impact on the page before the button."""

from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from calculations.impact import preview
from calculations.library_pages import changes
from calculations.library_pages.reach import tags_outside_sifs
from calculations.review import Change, as_previewed
from sildata.core.access import user_of, visible, visible_or_404
from sildata.core.models import Role, User
from sildata.library import queries
from sildata.library.derivation.figures import short
from sildata.library.differences import claims, differences
from sildata.library.experience import Experience
from sildata.library.flags import flags_of, why_uncompared
from sildata.library.models import Revision
from sildata.library.services import governance
from sildata.library.sheet import sheet
from sildata.library.views.steps import attempt
from sildata.operations.services.company_records import approval_obstacle

# As many as fit in an address.
MOST_AT_ONCE = 200


def review(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    user.require(Role.VIEWER, None)
    waiting = queries.revisions().filter(status__in=Revision.OPEN).order_by("-status", "created_at", "pk")
    rows = [
        {
            "revision": revision,
            "before": short(before.du_per_h if (before := _before(revision)) else None),
            "after": short(revision.du_per_h),
            "obstacle": _obstacle(user, revision),
        }
        for revision in waiting.select_related("record__approved")[:MOST_AT_ONCE]
    ]
    alone = any(row["obstacle"] == governance.OWN_REVISION for row in rows)
    context = {"rows": rows, "count": waiting.count(), "own": governance.OWN_REVISION * alone}
    return render(request, "calculations/library/review.html", context)


def approval(request: HttpRequest) -> HttpResponse:
    """Of the revisions that `?revision=` names."""
    user, asked = user_of(request), set(request.GET.getlist("revision"))
    user.require(Role.VIEWER, None)
    if not asked:
        return redirect("review")
    ids = [pk for pk in asked if pk.isdecimal() and len(pk) < 18]
    revisions = list(visible(request, queries.revisions()).filter(pk__in=ids).order_by("record__code"))
    if len(revisions) != len(asked):
        raise Http404
    change, alone = changes.approval(revisions), revisions[0] if len(revisions) == 1 else None
    done = f"Approved {alone or f'{len(revisions)} revisions'}. The SIFs concerned are being recalculated."
    checked = as_previewed(change, request.POST.get("digest"), [revision.source for revision in revisions])
    if request.method == "POST" and attempt(request, checked, done):
        return redirect(alone.record if alone else "review")
    experience, today = Experience(), timezone.localdate()
    entries = [
        {
            "revision": revision,
            "before": (before := _before(revision)),
            "differences": differences(before, revision) if before else [],
            "sheet": None if before else sheet(revision),
            "claims": claims(revision),
            "flags": flags_of(revision, experience, today),
            "uncompared": why_uncompared(revision, experience),
            "obstacle": _obstacle(user, revision)
            if revision.open
            else f"This revision is {revision.status} already.",
        }
        for revision in revisions
    ]
    obstacles = list(dict.fromkeys(entry["obstacle"] for entry in entries if entry["obstacle"]))
    context = {
        "entries": entries,
        "alone": alone,
        "outside": tags_outside_sifs(user, revisions),
        "obstacles": obstacles,
        "own": governance.OWN_REVISION,
        "self_approval": any(user.pk in revision.authors() for revision in revisions),
    }
    return render(request, "calculations/library/approval.html", context | _impact(request, change))


def withdrawal(request: HttpRequest, pk: int) -> HttpResponse:
    revision = visible_or_404(request, Revision, pk=pk)
    change = changes.withdrawal(revision)
    checked = as_previewed(change, request.POST.get("digest"))
    if request.method == "POST" and attempt(request, checked, f"Withdrew {revision}."):
        return redirect(revision.record)
    context: dict[str, Any] = {"revision": revision}
    if revision.status == Revision.Status.APPROVED:
        context["outside"] = tags_outside_sifs(user_of(request), [revision])
    try:
        governance.require_approver(user_of(request), revision.record)
    except PermissionDenied as refusal:
        context["obstacle"] = str(refusal)
    return render(request, "calculations/library/withdrawal.html", context | _impact(request, change))


def _before(revision: Revision) -> Revision | None:
    return revision.record.last_in_force if revision.number > 1 else None


def _obstacle(user: User, revision: Revision) -> str:
    return governance.obstacle(user, revision) or approval_obstacle(user, revision.record)


def _impact(request: HttpRequest, change: Change) -> dict[str, Any]:
    try:
        return {"impact": preview(user_of(request), change)}
    except ValidationError as error:
        return {"refusal": " ".join(error.messages)}
