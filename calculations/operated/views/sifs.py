"""The as-operated panel on a SIF's page."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.http import urlencode

from calculations.conditions import LONG_WAIT
from calculations.engine import DocumentError, MethodNotApplicable
from calculations.figures.follow_up import operated_curve
from calculations.operated.evaluation import CannotFollow
from calculations.operated.models import LOST, STANDINGS, Operated
from calculations.operated.results import Inputs, updated_rates
from sildata.core.access import visible_or_404
from sildata.operations.times import as_text
from sildata.plant.models import Sif


def panel_context(request: HttpRequest, sif: Sif) -> dict[str, Any] | None:
    state = None if sif.retired else Operated.objects.with_standing().filter(pk=sif.pk).first()
    if state is None:
        return None
    slow = state.standing == "stale" and timezone.now() - state.queued_at > LONG_WAIT
    return {
        "sif": sif,
        "operated": state,
        "found": state.current,
        "lost": state.standing in LOST,
        "slow": slow,
        "stamp": f"{state.standing}-{state.queued_at.timestamp()}-{slow}",
        "query": urlencode({"plant": sif.plant.code, "sif": sif.name}),
    }


def panel(request: HttpRequest, pk: int) -> HttpResponse:
    context = panel_context(request, visible_or_404(request, Sif, pk=pk))
    if context is None or request.headers.get("X-Stamp") == context["stamp"]:
        return HttpResponse(status=204)
    return render(request, "operated/sif.html", context | {"polled": True})


def with_updated_rates(request: HttpRequest, pk: int) -> HttpResponse:
    """Worked out on request: any failure in the plant can move it, so it is never stored."""
    sif = visible_or_404(request, Sif, pk=pk)
    found = Inputs([pk]).result(pk, rate=updated_rates(sif.plant))
    label, tone = STANDINGS[found["standing"]]
    context = {
        "sif": sif,
        "found": found,
        "label": label,
        "tone": tone,
        "now": as_text(timezone.now(), sif.plant.zone),
    }
    return render(request, "operated/updated.html", context)


def curve(request: HttpRequest, pk: int) -> HttpResponse:
    visible_or_404(request, Sif, pk=pk)
    try:
        evaluation = Inputs([pk]).evaluation(pk)
        low_demand, limit = evaluation.sif.low_demand, evaluation.result()["limit"]
    except (CannotFollow, DocumentError, MethodNotApplicable):
        raise Http404 from None
    courses = evaluation.designed, evaluation.operated
    return svg(operated_curve(*courses, limit if low_demand else None, low_demand=low_demand))


def svg(figure: str) -> HttpResponse:
    policy = "default-src 'none'; style-src 'unsafe-inline'"
    headers = {"Content-Security-Policy": policy, "Cache-Control": "no-store"}
    return HttpResponse(figure, "image/svg+xml", headers=headers)
