from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from reports import services
from reports.forms import DayForm
from reports.history import sif_entries
from reports.register import Register
from sildata.core.access import user_of, visible_or_404
from sildata.core.editing import editing
from sildata.core.models import Via
from sildata.plant.models import Plant, Sif

PER_PAGE = 100


def plant_as_it_stood(request: HttpRequest, pk: int) -> HttpResponse:
    """A POST asks for the plant's report of that day, or for that of the `sif` that it names."""
    plant = visible_or_404(request, Plant, pk=pk)
    form = DayForm(request.GET or None, today=plant.today())
    context = {"plant": plant, "form": form}
    if form.is_valid():
        day = form.cleaned_data["day"]
        if request.method == "POST":
            sif = _chosen_sif(request, plant)
            report = services.describe("sif" if sif else "plant", plant, sif, as_of=day)
            with editing(user_of(request), Via.PAGE) as editor:
                return redirect(services.prepare(editor, report))
        entries = [entry for entry in sif_entries(plant.sifs.all(), day, plant.zone) if not entry["retired"]]
        page = Paginator(entries, PER_PAGE).get_page(request.GET.get("page"))
        context |= {"day": day, "page": page, "rows": Register(list(page)).rows}
    return render(request, "reports/earlier.html", context)


def _chosen_sif(request: HttpRequest, plant: Plant) -> Sif | None:
    if "sif" not in request.POST:
        return None
    try:
        return visible_or_404(request, plant.sifs.all(), pk=request.POST["sif"])
    except ValueError:
        raise Http404 from None
