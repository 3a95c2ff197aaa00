from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from sildata.core import display
from sildata.core.access import user_of, visible_or_404
from sildata.core.editing import editing
from sildata.core.fields import label_of, show_value
from sildata.core.models import Via
from sildata.core.views.edits import ObjectEdit
from sildata.core.views.lists import ObjectList
from sildata.library import filters, forms, queries, services, tables
from sildata.library.models import Record, Revision, Source


class SourceList(ObjectList):
    title = "Sources"
    when_empty = (
        "A source is the manual, certificate or handbook that a failure rate is taken from. Add the first."
    )
    add_url, add_label = "source-new", "New source"
    queryset = Source.objects.all()
    filterset_class = filters.SourceFilter
    table_class = tables.SourceTable


class SourceEdit(ObjectEdit):
    model, form_class, list_url, key = Source, forms.SourceForm, "sources", "code"


def source_page(request: HttpRequest, pk: int) -> HttpResponse:
    source = visible_or_404(request, Source, pk=pk)
    citing = queries.records().filter(pk__in=source.revisions.exclude(status="superseded").values("record"))
    table = tables.RecordTable(citing, orderable=False, exclude=("source",)) if citing else None
    return render(request, "library/source.html", {"source": source, "table": table})


class RecordList(ObjectList):
    title = "Failure rates"
    when_empty = (
        "A record holds the failure rates of one kind of device. Add its source first, then the record."
    )
    add_url, add_label = "record-new", "New record"
    queryset = queries.records()
    filterset_class = filters.RecordFilter
    table_class = tables.RecordTable


class RecordEdit(ObjectEdit):
    model, form_class, list_url, key = Record, forms.RecordForm, "records", "code"
    template_name = "library/record_edit.html"

    def get_initial(self) -> dict[str, Any]:
        source = self.request.GET.get("source", "")
        return super().get_initial() | ({"source": source} if source.isdecimal() else {})


def record_page(request: HttpRequest, pk: int) -> HttpResponse:
    record = visible_or_404(request, Record, pk=pk)
    return _record_page(request, record, record.shown)


def revision_page(request: HttpRequest, pk: int) -> HttpResponse:
    revision = visible_or_404(request, Revision, pk=pk)
    return _record_page(request, revision.record, revision)


@require_POST
def approve(request: HttpRequest, pk: int) -> HttpResponse:
    revision = visible_or_404(request, Revision, pk=pk)
    try:
        with editing(user_of(request), Via.PAGE, revision.reason) as editor:
            services.approve(editor, revision)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    else:
        messages.success(request, f"Approved {revision}. The SIFs that use it are being recalculated.")
    return redirect(revision.record)


def _record_page(request: HttpRequest, record: Record, revision: Any) -> HttpResponse:
    per_hour = revision.rates_per_h()
    fields = {field.name: field for field in Revision._meta.fields}
    rates = [
        (fields[name], display.number(getattr(revision, name)), display.number(per_hour.get(name)))
        for name in Revision.RATES
    ]
    before, after = (r.content() if r else {} for r in (record.approved, record.draft))
    proposed = [
        (
            label_of(fields[name]),
            show_value(fields[name], before[name]),
            show_value(fields[name], after[name]),
        )
        for name in after
        if before and before[name] != after[name]
    ]
    context = {
        "record": record,
        "revision": revision,
        "rates": rates,
        "proposed": proposed,
        "revisions": record.revisions.select_related("created_by", "approved_by"),
    }
    return render(request, "library/record.html", context)
