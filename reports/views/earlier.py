from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from reports import services
from reports.forms import DayForm
from reports.history import sif_entries
from reports.register import Register
from sildata.core.access import user_of, visible_or_404
from sildata.core.editing import editing
from sildata.core.models import Via
from sildata.plant.models import Plant

PER_PAGE = 100


def plant_as_it_stood(request: HttpRequest, pk: int) -> HttpResponse:
    """A POST asks for the plant's report of that day."""
    plant = visible_or_404(request, Plant, pk=pk)
    form = DayForm(request.GET or None)
    context = {"plant": plant, "form": form}
    if form.is_valid():
        day = form.cleaned_data["day"]
        if request.method == "POST":
            with editing(user_of(request), Via.PAGE) as editor:
                return redirect(services.prepare(editor, services.describe("plant", plant, as_of=day)))
        entries = [entry for entry in sif_entries(plant.sifs.all(), day) if not entry["retired"]]
        page = Paginator(entries, PER_PAGE).get_page(request.GET.get("page"))
        context |= {"day": day, "page": page, "rows": Register(list(page)).rows}
    return render(request, "reports/earlier.html", context)
