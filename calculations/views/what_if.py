"""The what-if panel. GET gives the form; POST tries it, or with `step` regroups, reviews or applies it."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.signing import BadSignature
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from calculations import impact
from calculations.review import as_previewed
from calculations.what_if import WhatIf
from sildata.core.access import user_of, visible_or_404
from sildata.core.editing import editing
from sildata.core.models import Role, Via
from sildata.plant.models import Sif

OUTDATED = (
    "Someone has changed this SIF or its tags. The panel now shows their values, with yours on top. "
    "Nothing of yours is saved."
)


def what_if(request: HttpRequest, pk: int) -> HttpResponse:
    sif = visible_or_404(request, Sif, pk=pk)
    if request.method != "POST":
        return _panel(request, sif)
    step, refusal = request.POST.get("step"), ""
    if step == "apply":
        user_of(request).require(Role.ENGINEER, sif.plant_id)
    try:
        form = WhatIf.posted(sif, request.POST)
    except BadSignature:
        return _panel(request, sif, notice="The panel was out of date, and has started again.")
    if step == "apply":
        try:
            return _apply(request, form)
        except ValidationError as error:
            refusal = " ".join(error.messages)
    if form.is_outdated():
        return _panel(request, sif, form, OUTDATED if form.is_touched() else "")
    if step == "regroup":
        return _panel(request, sif, form)
    context: dict[str, Any] = {"sif": sif, "refusal": refusal, "altered": form.is_touched()}
    try:
        if step == "review":
            context["review"] = impact.preview(user_of(request), form.write)
        else:
            context["impact"] = impact.preview(user_of(request), form.write, only=sif)
    except ValidationError as error:
        context["problems"] = error.messages
    return render(request, "calculations/what_if_result.html", context)


def _panel(request: HttpRequest, sif: Sif, earlier: WhatIf | None = None, notice: str = "") -> HttpResponse:
    form = WhatIf.open(sif, "each" in request.GET, earlier)
    response = render(request, "calculations/what_if.html", {"sif": sif, "form": form, "notice": notice})
    if request.method == "POST":
        # The request was aimed at the result alone.
        response["HX-Retarget"], response["HX-Reswap"] = "#what-if-form", "outerHTML"
    return response


def _apply(request: HttpRequest, form: WhatIf) -> HttpResponse:
    with editing(user_of(request), Via.PAGE, request.POST.get("reason", "").replace("\0", "")) as editor:
        as_previewed(form.write, request.POST.get("reviewed", ""))(editor)
    messages.success(
        request, "The change is applied." if editor.touched else "These values are already saved."
    )
    return HttpResponse(headers={"HX-Redirect": form.sif.get_absolute_url()})
