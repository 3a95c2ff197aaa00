from datetime import date, timedelta
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from reports import services
from sildata.core.access import user_of
from sildata.core.editing import editing
from sildata.core.models import Via
from sildata.operations.views.scoped import plant_to_edit
from sildata.plant.models import Plant


def year_to(plant: Plant | None, until: date | None = None) -> dict[str, date]:
    """The 365 days that end on that day, or yesterday."""
    until = until or (plant.today() if plant else timezone.localdate()) - timedelta(days=1)
    return {"since": date.fromordinal(max(until.toordinal() - 364, 1)), "until": until}


class PeriodForm(forms.Form):
    since = forms.DateField(label="First day", widget=forms.DateInput({"type": "date"}))
    until = forms.DateField(label="Last day", widget=forms.DateInput({"type": "date"}))


def new_report(request: HttpRequest) -> HttpResponse:
    plant = plant_to_edit(request, "New follow-up report")
    if isinstance(plant, HttpResponse):
        return plant
    form = PeriodForm(request.POST or None, initial=year_to(plant))
    if form.is_valid():
        try:
            with editing(user_of(request), Via.PAGE) as editor:
                return redirect(
                    services.prepare(editor, services.describe("follow_up", plant, **form.cleaned_data))
                )
        except ValidationError as error:
            form.add_error(None, error)
    return render(request, "reports/follow_up.html", {"form": form, "plant": plant})


def action(request: HttpRequest, scope: Any) -> dict[str, Any] | None:
    return {"scope": scope} if user_of(request).can_edit else None
