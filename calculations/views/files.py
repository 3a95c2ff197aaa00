"""A run's figures and data, as files."""

import json

from django.http import Http404, HttpRequest, HttpResponse
from django.utils.cache import patch_cache_control
from django.utils.http import content_disposition_header

from calculations import engine, figures
from calculations.models import Run
from sildata.core.access import visible_or_404

# A figure, and the part of the result that it draws.
PLOTS = {
    "curve": (figures.pfd_curve, "curve"),
    "distribution": (figures.distribution, "uncertainty"),
    "tornado": (figures.tornado, "uncertainty"),
}


def plot(request: HttpRequest, pk: int, name: str) -> HttpResponse:
    run = visible_or_404(request, Run, pk=pk)
    if name not in PLOTS or not run.result.get(PLOTS[name][1]):
        raise Http404
    response = HttpResponse(PLOTS[name][0](run.document, run.result), "image/svg+xml")
    response["Content-Security-Policy"] = "default-src 'none'; style-src 'unsafe-inline'"
    # A run never changes.
    patch_cache_control(response, private=True, max_age=3600)
    return response


def document(request: HttpRequest, pk: int) -> HttpResponse:
    run = visible_or_404(request, Run, pk=pk)
    return _download(run, "json", json.dumps(run.document, indent=1, ensure_ascii=False), "application/json")


def open_psa(request: HttpRequest, pk: int) -> HttpResponse:
    run = visible_or_404(request, Run, pk=pk)
    try:
        return _download(run, "xml", engine.open_psa(engine.parse_sif(run.document)), "application/xml")
    except engine.MethodNotApplicable as error:
        return HttpResponse(str(error), "text/plain; charset=utf-8", status=409)


def _download(run: Run, suffix: str, content: str, content_type: str) -> HttpResponse:
    name = "".join(character if character.isalnum() else "-" for character in str(run))
    disposition = content_disposition_header(True, f"{name}.{suffix}") or ""
    return HttpResponse(
        content, f"{content_type}; charset=utf-8", headers={"Content-Disposition": disposition}
    )
