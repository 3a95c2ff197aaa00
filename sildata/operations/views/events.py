"""Recording, showing and correcting one event."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from sildata.core.access import user_of, visible_or_404
from sildata.core.editing import Editor, editing
from sildata.core.models import Role, User, Via
from sildata.core.views.edits import ObjectEdit
from sildata.operations import classification, services
from sildata.operations.models import Bypass, Deferral, Failure, Test
from sildata.operations.services.events import why_not_approve
from sildata.operations.services.failed_tests import TagTests
from sildata.operations.views.scoped import plant_to_edit
from sildata.operations.warnings import warnings_for


class EventEdit(ObjectEdit):
    """`?plant=CODE&tag=NAME`, or `&sif=NAME`, fills in a new one."""

    model: Any = None
    list_url = ""
    template_name = "operations/edit.html"
    original = None

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        self.title = f"Record a {self.model._meta.verbose_name}"
        if self.instance.pk:
            self.plant = self.instance.owner.plant
        else:
            self.plant = plant_to_edit(request, self.title)
        return (
            self.plant if isinstance(self.plant, HttpResponse) else super().dispatch(request, *args, **kwargs)
        )

    def get_initial(self) -> dict[str, Any]:
        given = {name: self.request.GET[name] for name in ("tag", "sif", "kind") if name in self.request.GET}
        return {} if self.instance.pk else given

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"plant": self.plant}

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        for notice in form.notices if response.status_code == 302 else ():
            messages.warning(self.request, notice)
        return response

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        return context if context["stored"] else context | {"title": f"{self.title} in {self.plant}"}


def event_page(request: HttpRequest, pk: int, model: Any) -> HttpResponse:
    event, meta = visible_or_404(request, model, pk=pk), model._meta
    user = user_of(request)
    left_out = ("id", "version", "void", "plant", "raised_by_test", "time")
    fields = [field.name for field in meta.fields if field.name not in left_out]
    if getattr(event, "time", ""):
        fields.insert(fields.index("date") + 1, "time")
    context = {
        "event": event,
        "name": meta.model_name,
        "kind": meta.verbose_name,
        "list_url": f"{meta.model_name}-list",
        "edit_url": f"{meta.model_name}-edit",
        "plural": meta.verbose_name_plural,
        "plant": event.owner.plant,
        "may_correct": _may_correct(user, event),
        "warnings": warnings_for([event])[pk],
        "conflicts": [] if event.void else event.conflicts(),
        "fields": " ".join(fields),
    }
    if model is Failure:
        context["mode"] = classification.MODES.get(event.failure_mode)
    if model is Test and event.result == Test.Result.FAIL:
        context["failures"] = TagTests.of(event.tag).behind(event, event.tag.failures.all())
    if model is Deferral and user.holds(Role.APPROVER, event.plant_key()):
        context["obstacle"] = why_not_approve(user, event)
    return render(request, "operations/event.html", context)


def _may_correct(user: User, event: Any) -> bool:
    try:
        event.check_editable_by(user)
    except PermissionDenied:
        return False
    return True


def suggestion(request: HttpRequest) -> HttpResponse:
    given = (request.GET.get(name, "") for name in ("failure_mode", "detection", "direction"))
    return render(request, "operations/suggestion.html", {"suggested": classification.suggest(*given)})


@require_POST
def classify(request: HttpRequest, pk: int) -> HttpResponse:
    failure, chosen = visible_or_404(request, Failure, pk=pk), request.POST.get("failure_class", "")

    def confirm(editor: Editor) -> None:
        failure.refresh_from_db()
        if not chosen or request.POST.get("version") != str(failure.version):
            raise ValidationError(f"Someone changed {failure} after you opened the page. Look at it again.")
        services.save_event(editor, failure, {"failure_class": chosen})

    return _act(request, failure, confirm, f"Classified {failure} as {chosen}.")


@require_POST
def close_bypass(request: HttpRequest, pk: int) -> HttpResponse:
    bypass = visible_or_404(request, Bypass, pk=pk)

    def close(editor: Editor) -> None:
        bypass.refresh_from_db()
        if bypass.end:
            raise ValidationError("This bypass is closed already.")
        if bypass.void or request.POST.get("tag") not in (None, str(bypass.tag_id)):
            raise ValidationError("Someone corrected this bypass after you opened the page. Read it again.")
        editor.save(bypass, {"end": max(timezone.now().replace(microsecond=0), bypass.start)})

    return _act(request, bypass, close, f"Closed the bypass of {bypass.tag}.")


@require_POST
def approve_deferral(request: HttpRequest, pk: int) -> HttpResponse:
    deferral = visible_or_404(request, Deferral, pk=pk)

    def approve(editor: Editor) -> None:
        deferral.refresh_from_db()
        if request.POST.get("version") != str(deferral.version):
            raise ValidationError("Someone changed this deferral after you opened the page. Read it again.")
        services.approve_deferral(editor, deferral)

    return _act(request, deferral, approve, f"Approved the deferral of {deferral}.")


def _act(request: HttpRequest, event: Any, change: Callable[[Editor], None], done: str) -> HttpResponse:
    try:
        with editing(user_of(request), Via.PAGE) as editor:
            change(editor)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    else:
        messages.success(request, done)
    url = request.POST.get("next", "")
    return redirect(url if url.startswith("/") and url_has_allowed_host_and_scheme(url, None) else event)
