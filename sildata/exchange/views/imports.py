from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from sildata.core.access import user_of
from sildata.exchange import jobs, limits, services
from sildata.exchange.mappings import in_words, save_mapping
from sildata.exchange.models import SavedMapping, Upload
from sildata.exchange.tables import all_tables
from sildata.exchange.views import review

PASTED = "Pasted cells"
# All that it takes to calculate a SIF.
BASICS = ("sources", "rates", "tags", "sifs", "groups")


def start(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    context: dict[str, Any] = {}
    if request.method == "POST":
        files = request.FILES.getlist("files")
        if (pasted := request.POST.get("pasted", "")).strip():
            files.append(SimpleUploadedFile(PASTED, pasted.encode()))
        try:
            return redirect(services.start(user, files, {}, approve="approve" in request.POST))
        except ValidationError as error:
            context["error"] = " ".join(error.messages)
    mappings = SavedMapping.objects.filter(owner=user)
    context |= {
        "basics": [all_tables()[name] for name in BASICS],
        "others": [table for name, table in all_tables().items() if table.exported and name not in BASICS],
        "uploads": services.uploads_of(user).defer("outcome")[:8] if user.can_edit else [],
        "mappings": [(mapping, in_words(mapping.answers)) for mapping in mappings],
        "may_approve": services.may_approve_own(user),
        "limits": {
            "bytes": limits.FILE_BYTES,
            "megabytes": limits.FILE_BYTES // limits.MB,
            "rows": limits.ROWS,
        },
    }
    return render(request, "exchange/start.html", context)


def upload_page(request: HttpRequest, pk: int) -> HttpResponse:
    upload = get_object_or_404(services.uploads_of(user_of(request)), pk=pk)
    if request.method == "POST":
        try:
            return _act(request, upload)
        except services.OutOfTurn as error:
            messages.warning(request, str(error))
        except ValidationError as error:
            messages.error(request, " ".join(error.messages))
        return redirect(upload)
    if upload.busy:
        return render(request, "exchange/busy.html", {"upload": upload, "progress": jobs.progress_of(upload)})
    if "HX-Request" in request.headers:
        return HttpResponse(headers={"HX-Refresh": "true"})
    return render(request, "exchange/review.html", review.context(upload))


def _act(request: HttpRequest, upload: Upload) -> HttpResponse:
    posted = request.POST
    if "discard" in posted:
        services.discard(upload)
        return redirect("import")
    choices, reason = review.choices_from(posted, upload), posted.get("reason", "").replace("\0", "")
    if "reason" in posted:
        services.keep_reason(upload, reason)
    if files := request.FILES.getlist("files"):
        return redirect(services.replace(upload, files, choices))
    if "confirm" in posted and choices == upload.choices:
        return redirect(services.confirm(upload, posted["confirm"], reason))
    if "confirm" in posted:
        messages.info(
            request, "You changed how the file is read, so here is a new preview. Nothing is imported yet."
        )
    if "save" in posted and choices == upload.choices:
        for number, sheet in enumerate(upload.outcome.get("sheets", [])):
            if posted["save"] == str(number):
                name = posted.get(f"name-{number}", "").replace("\0", "").strip() or sheet["name"]
                save_mapping(upload.owner, name, sheet)
                messages.success(
                    request, f"Saved “{name}”. Your next sheet with these headers is read the same way."
                )
        return redirect(upload)
    if "save" in posted:
        messages.info(request, "The mapping is not saved yet. Check the new preview, then save it.")
    return redirect(services.choose(upload, choices))


@require_POST
def forget_mapping(request: HttpRequest, pk: int) -> HttpResponse:
    mapping = get_object_or_404(SavedMapping, owner=user_of(request), pk=pk)
    mapping.delete()
    messages.success(request, f"Removed the mapping “{mapping}”.")
    return redirect("import")
