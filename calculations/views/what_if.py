"""The what-if panel. GET gives the form; POST tries it, or with `step` reviews or applies it."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from calculations import impact
from calculations.what_if import WhatIf
from sildata.core.access import user_of, visible_or_404
from sildata.core.editing import editing
from sildata.core.models import Role, Via
from sildata.plant.models import Sif

OVERTAKEN = (
    "Someone has changed this SIF or its tags since the panel was opened. Start again from their values."
)


def what_if(request: HttpRequest, pk: int) -> HttpResponse:
    sif = visible_or_404(request, Sif, pk=pk)
    if request.method != "POST":
        form = WhatIf(sif, None, "each" in request.GET)
        return render(request, "calculations/what_if.html", {"sif": sif, "form": form})
    step, user = request.POST.get("step"), user_of(request)
    context: dict[str, Any] = {"sif": sif, "step": step}
    try:
        if step == "apply":
            return _apply(request, sif)
        form = _posted(request, sif)
        context["altered"] = form.alters_anything()
        context["impact"] = impact.preview(user, form.write, only=None if step == "review" else sif)
    except ValidationError as error:
        context["problems"] = error.messages
    return render(request, "calculations/what_if_result.html", context)


def _posted(request: HttpRequest, sif: Sif) -> WhatIf:
    form = WhatIf(sif, request.POST, "each" in request.GET)
    if request.POST.get("version") != form.version:
        raise ValidationError(OVERTAKEN)
    if problems := form.problems():
        raise ValidationError(problems)
    return form


def _apply(request: HttpRequest, sif: Sif) -> HttpResponse:
    user_of(request).require(Role.ENGINEER, sif.plant_id)
    with editing(user_of(request), Via.PAGE, request.POST.get("reason", "").replace("\0", "")) as editor:
        sif.refresh_from_db()
        impact.as_previewed(_posted(request, sif).write, request.POST.get("as_of"))(editor)
    messages.success(request, "The change is applied." if editor.touched else "Nothing was changed.")
    return HttpResponse(headers={"HX-Redirect": sif.get_absolute_url()})
