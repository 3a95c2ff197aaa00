"""An equipment group's plots, and the way from its company record to the SIFs."""

from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from calculations import conditions
from calculations.figures.follow_up import prior_and_posterior, yearly_trend
from calculations.impact import preview
from calculations.library_pages import changes
from calculations.operated.views.sifs import svg
from calculations.review import as_previewed
from calculations.tables import SifTable
from sildata.core.access import user_of, visible, visible_or_404
from sildata.core.editing import Editor
from sildata.library.views.steps import attempt
from sildata.operations import services
from sildata.operations.findings import trend
from sildata.operations.models import Evidence
from sildata.operations.services.company_records import tags_to_move
from sildata.operations.views.scoped import scope_of
from sildata.plant.models import Member

MOST_LISTED = 50


def plot(request: HttpRequest, pk: int, name: str) -> HttpResponse:
    group = scope_of(request)[0].group(pk)
    if group and name == "rate" and group.update and group.lambda_design:
        return svg(prior_and_posterior(group.update, group.lambda_design))
    if group and name == "trend" and (years := trend(group)):
        return svg(yearly_trend(years))
    raise Http404


def company_record(request: HttpRequest, pk: int) -> HttpResponse:
    evidence, user = visible_or_404(request, Evidence, record=pk), user_of(request)
    record, to_move = evidence.record, visible(request, tags_to_move(evidence))

    def use(editor: Editor) -> None:
        services.use_record(editor, evidence)

    done = f"The tags now use {record}. Their SIFs are being recalculated."
    if request.method == "POST" and attempt(request, as_previewed(use, request.POST.get("digest")), done):
        return redirect("company-record", pk)

    sifs = Member.objects.filter(tag__record=record).values("group__sif")
    using: Any = visible(request, conditions.listed_sifs()).filter(pk__in=sifs, retired=False)
    context: dict[str, Any] = {
        "evidence": evidence,
        "record": record,
        "to_move": list(to_move.order_by("plant", "name")[:MOST_LISTED]),
        "count": to_move.count(),
        "users": visible(request, record.tags.all()).count(),
        "sif_count": using.count(),
        "table": SifTable(
            list(using.order_by("urgency", "name")[:MOST_LISTED]), orderable=False, order_by=()
        ),
    }
    if record.draft or (record.approved and context["count"]):
        try:
            context["impact"] = preview(user, changes.approval([record.draft]) if record.draft else use)
        except ValidationError as error:
            context["refusal"] = " ".join(error.messages)
    else:
        context["stamp"] = conditions.results_stamp()
        if request.headers.get("X-Stamp") == context["stamp"]:
            return HttpResponse(status=204)
    try:
        evidence.check_editable_by(user)
    except PermissionDenied as refusal:
        context["obstacle"] = str(refusal)
    return render(request, "operated/company_record.html", context)
