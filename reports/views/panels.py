"""The report button and the list of reports on a SIF's and a plant's page."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode

from reports import services
from reports.models import Report, Status
from reports.standing import mark_overtaken
from sildata.core.access import user_of, visible_or_404
from sildata.core.editing import editing
from sildata.core.models import Via
from sildata.plant.models import Plant, Sif

MOST_SHOWN = 3
SUBJECTS: dict[str, type[Plant | Sif]] = {"sif": Sif, "plant": Plant}


def _described(subject: Plant | Sif) -> Report:
    if isinstance(subject, Sif):
        return services.describe("sif", subject.plant, subject)
    return services.describe("plant", subject)


def reports_of(request: HttpRequest, subject: Plant | Sif) -> dict[str, Any]:
    """The latest few, and the revision in force however old it is."""
    document = _described(subject)
    reports = Report.objects.listed().of_document(document).filter(as_of=None)
    shown = list(reports[:MOST_SHOWN])
    shown += [each for each in reports.filter(status=Status.ISSUED, superseded=False) if each not in shown]
    mark_overtaken(shown)
    query = {"plant": str(document.plant), "sif": str(document.sif or ""), "kind": document.kind}
    return {
        "document": document,
        "reports": shown,
        "count": reports.count() if len(shown) >= MOST_SHOWN else len(shown),
        "pending": next((report for report in shown if report.pending), None),
        "latest": shown[0] if shown else None,
        "url": reverse(f"{document.kind}-reports", args=[subject.pk]),
        "text_url": reverse(f"{document.kind}-report-text", args=[subject.pk]),
        "list_url": f"{reverse('reports')}?{urlencode(query)}",
    }


def refresh(request: HttpRequest, kind: str, pk: int) -> HttpResponse:
    """Both parts afresh. A POST first asks for a new draft."""
    subject: Any = visible_or_404(request, SUBJECTS[kind], pk=pk)
    if request.method == "POST":
        with editing(user_of(request), Via.PAGE) as editor:
            report = services.prepare(editor, _described(subject))
        if "HX-Request" not in request.headers:
            return redirect(report)
    return render(request, "reports/refresh.html", reports_of(request, subject))
