from io import BytesIO
from itertools import islice
from typing import Any

import django_tables2 as tables
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Max, Sum
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.cache import add_never_cache_headers
from django.views.decorators.http import require_POST
from django.views.generic import TemplateView

from calculations.models import Run
from reports import services
from reports.filters import ReportFilter
from reports.models import Report, ReportFile, Status
from reports.signatures import signature_warnings, signatures
from reports.standing import changes_since, mark_overtaken
from sildata.core.access import user_of, visible, visible_or_404
from sildata.core.editing import editing
from sildata.core.models import ChangeSet, Via
from sildata.core.tables import Table
from sildata.core.views.lists import ObjectList
from sildata.core.views.live import Live

MOST_CHANGES_SHOWN = 200


class ReportTable(Table):
    number = tables.TemplateColumn(template_name="reports/name_cell.html", verbose_name="Document")
    subject = tables.TemplateColumn(
        "{{ record.subject }}{% if record.sif %}<small>{{ record.plant }}</small>{% endif %}",
        order_by=("plant__code", "sif__name"),
    )
    status = tables.TemplateColumn(template_name="reports/status.html")
    prepared_at = tables.TemplateColumn(
        "{{ value }}<small>{{ record.prepared_by }}</small>", verbose_name="Prepared", order_by="pk"
    )
    approved_at = tables.TemplateColumn(
        '{{ value|default:"–" }}<small>{{ record.approved_by|default:"" }}</small>', verbose_name="Approved"
    )
    file = tables.TemplateColumn(template_name="reports/file_cell.html", verbose_name="PDF", orderable=False)

    class Meta(Table.Meta):
        order_by = "-prepared_at"


class ReportList(Live, ObjectList):
    title = "Reports"
    when_empty = "No report has been made yet. Open a SIF or a plant and choose Make PDF report."
    template_name = "reports/list.html"
    queryset = Report.objects.listed()
    filterset_class = ReportFilter
    table_class = ReportTable

    def stamp(self) -> str:
        return _stamp(visible(self.request, Report))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        mark_overtaken([row.record for row in context["table"].page.object_list])
        return context


class ReportPage(Live, TemplateView):
    template_name = "reports/report.html"

    def stamp(self) -> str:
        return _stamp(visible(self.request, Report).filter(pk=self.kwargs["pk"]))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        report = visible_or_404(self.request, Report.objects.listed(), pk=self.kwargs["pk"])
        changes = list(islice(changes_since(report), MOST_CHANGES_SHOWN + 1)) if report.overtaken else []
        return super().get_context_data(**kwargs) | {
            "report": report,
            "may_prepare": user_of(self.request).holds(report.role_to_prepare, report.plant_id),
            "signatures": signatures(report),
            "signature_warnings": signature_warnings(report),
            "obstacles": services.obstacles(report) if report.status == Status.DRAFT else [],
            "changes": changes[:MOST_CHANGES_SHOWN],
            "more_changes": len(changes) > MOST_CHANGES_SHOWN,
            "revisions": Report.objects.listed().of_document(report).filter(status=Status.ISSUED),
        }


def _stamp(reports: Any) -> str:
    """Changes with progress, with any edit, and with any new run."""
    pending = reports.pending().aggregate(Sum("pk"), Sum("progress")).values()
    latest = (model.objects.aggregate(latest=Max("pk"))["latest"] for model in (ChangeSet, Run))
    return "-".join(map(str, (*pending, *latest)))


def download(request: HttpRequest, pk: int) -> FileResponse:
    return pdf_response(visible_or_404(request, Report.objects.listed(), pk=pk))


def pdf_response(report: Report) -> FileResponse:
    if report.file_id is None:
        raise Http404("This report has no PDF.")
    content = ReportFile.objects.get(pk=report.file_id).content
    response = FileResponse(BytesIO(content), as_attachment=True, filename=report.file_name)
    # The same address gives the draft first, and the issued file later.
    add_never_cache_headers(response)
    return response


@require_POST
def act(request: HttpRequest, pk: int, step: str) -> HttpResponse:
    report = visible_or_404(request, Report, pk=pk)
    try:
        with editing(user_of(request), Via.PAGE) as editor:
            services.STEPS[step](editor, report)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return redirect(report)


@require_POST
def again(request: HttpRequest, pk: int) -> HttpResponse:
    """A new draft of the same document."""
    old = visible_or_404(request, Report, pk=pk)
    with editing(user_of(request), Via.PAGE) as editor:
        new = Report(kind=old.kind, plant=old.plant, sif=old.sif, as_of=old.as_of, scope=old.scope)
        return redirect(services.prepare(editor, new))
