import hashlib

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_POST

from sildata.core.access import user_of, visible_or_404
from sildata.core.models import Change, Role, User
from sildata.core.views.edits import ObjectEdit
from sildata.core.views.lists import ObjectList
from sildata.library import filters, forms, queries, services, tables
from sildata.library.approvers import guard_approved
from sildata.library.models import Attachment, Source
from sildata.library.services.attachments import MAX_MEGABYTES
from sildata.library.views.steps import attempt


class SourceList(ObjectList):
    title = "Sources"
    importable = True
    when_empty = (
        "A source is the manual, certificate or handbook that a failure rate is taken from. "
        "Add or import the first."
    )
    add_url, add_label = "source-new", "New source"
    queryset = Source.objects.all()
    filterset_class = filters.SourceFilter
    table_class = tables.SourceTable


class SourceEdit(ObjectEdit):
    model, form_class, list_url, key = Source, forms.SourceForm, "sources", "code"
    template_name = "library/edit.html"


def source_page(request: HttpRequest, pk: int) -> HttpResponse:
    source = visible_or_404(request, Source, pk=pk)
    citing = queries.citing(source)
    attachments = list(source.attachments.select_related("added_by").defer("content"))
    retired = [attachment.pk for attachment in attachments if attachment.retired]
    changes = Change.objects.filter(kind=Attachment._meta.label_lower, object_id__in=retired)
    retirements = {
        c.object_id: c.change_set for c in changes.select_related("change_set__user").order_by("pk")
    }
    context = {
        "source": source,
        "may_retire": _may_retire(user_of(request), source),
        "needs_reason": source.backs_approved_rates,
        "table": tables.RecordTable(citing, orderable=False, exclude=("source",)) if citing else None,
        "attachments": [(attachment, retirements.get(attachment.pk)) for attachment in attachments],
        "max_megabytes": MAX_MEGABYTES,
    }
    return render(request, "library/source.html", context)


def _may_retire(user: User, source: Source) -> bool:
    try:
        guard_approved(user, source.revisions.all(), "")
    except PermissionDenied:
        return False
    return user.can_edit


@require_POST
def attach(request: HttpRequest, pk: int) -> HttpResponse:
    source = visible_or_404(request, Source, pk=pk)
    user_of(request).require(Role.ENGINEER, None)
    form = forms.AttachmentForm(request.POST, request.FILES)
    if form.is_valid():
        attempt(
            request, lambda editor: services.attach(editor, source, form.cleaned_data["file"]), "Attached."
        )
    else:
        messages.error(request, " ".join(map(str, form.errors["file"])))
    return redirect(source)


@require_POST
def retire(request: HttpRequest, pk: int) -> HttpResponse:
    attachment = visible_or_404(request, Attachment, pk=pk)
    done = f"Retired {attachment.name}. It is kept, and can be restored."
    attempt(request, lambda editor: services.retire_attachment(editor, attachment), done)
    return redirect(attachment.source)


@require_POST
def restore(request: HttpRequest, pk: int) -> HttpResponse:
    attachment = visible_or_404(request, Attachment, pk=pk)
    done = f"Restored {attachment.name}."
    attempt(request, lambda editor: services.restore_attachment(editor, attachment), done)
    return redirect(attachment.source)


def download(request: HttpRequest, pk: int) -> HttpResponse:
    return as_download(visible_or_404(request, Attachment, pk=pk))


def as_download(attachment: Attachment) -> HttpResponse:
    """Never shown in the browser, whatever it holds, and never handed out if it has changed."""
    content = bytes(attachment.content)
    if hashlib.sha256(content).hexdigest() != attachment.sha256:
        message = "The stored file no longer matches its SHA-256. Restore it from a backup."
        return HttpResponse(message, "text/plain", status=409)
    headers = {
        "Content-Disposition": content_disposition_header(True, attachment.name),
        "Content-Security-Policy": "sandbox; default-src 'none'",
        "Cache-Control": "private, no-store",
    }
    return HttpResponse(content, "application/octet-stream", headers=headers)
