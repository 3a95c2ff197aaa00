"""How a page learns which plant, and which day, it is for."""

from typing import Any

from django.core.exceptions import BadRequest, ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from sildata.core.access import user_of, visible, visible_or_404
from sildata.core.models import Role
from sildata.operations.forms.settings import ScopeForm
from sildata.operations.scope import Scope
from sildata.plant.models import Plant


def scope_of(request: HttpRequest, *, dated: bool = True) -> tuple[Scope, dict[str, Any]]:
    """With the context for operations/scope.html. A date that is refused shows its error, and today."""
    user, code = user_of(request), request.GET.get("plant", "")
    if "\0" in code:
        raise BadRequest
    plants = list(visible(request, Plant)[:2])
    plant = visible_or_404(request, Plant, code=code) if code else plants[0] if len(plants) == 1 else None
    form = ScopeForm(
        {"plant": str(plant or ""), "as_of": request.GET.get("as_of") if dated else ""}, user=user
    )
    scope = Scope(user, plant)
    if form.is_valid():
        try:
            scope = Scope(user, plant, form.cleaned_data["as_of"])
        except ValidationError as error:
            form.add_error(None, error)
    return scope, {"scope": scope, "scope_form": form, "dated": dated}


def plant_to_edit(request: HttpRequest, title: str) -> Plant | HttpResponse:
    """The plant that the address names, or the user's only one; else a page that asks."""
    user = user_of(request)
    if request.GET.get("plant") and (plant := scope_of(request)[0].plant):
        user.require(Role.ENGINEER, plant.pk)
        return plant
    user.require(Role.ENGINEER, None)
    plants = [plant for plant in visible(request, Plant) if user.holds(Role.ENGINEER, plant.pk)]
    if len(plants) == 1:
        return plants[0]
    return render(request, "operations/which_plant.html", {"plants": plants, "title": title})
