from functools import cached_property
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.generic import FormView

from sildata.core.access import user_of, visible_or_404
from sildata.core.editing import editing
from sildata.core.forms import EditForm
from sildata.core.models import Change, Via


class Overtaken(Exception):
    """Someone else saved the object after this form was opened."""


class ObjectEdit(FormView):
    """Creates an object, or with `pk` in the URL changes one. `?copy=` starts a new one from another."""

    template_name = "core/edit.html"
    model: type[Model]
    list_url: str
    # The field that a copy must not take over.
    key: str

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        self.check_role()
        return super().dispatch(request, *args, **kwargs)

    def check_role(self) -> None:
        self.instance.check_editable_by(user_of(self.request))

    def find(self, pk: int | str) -> Any:
        return visible_or_404(self.request, self.model, pk=pk)

    @cached_property
    def instance(self) -> Any:
        return self.find(self.kwargs["pk"]) if "pk" in self.kwargs else self.model()

    @cached_property
    def original(self) -> Any:
        pk = self.request.GET.get("copy", "")
        return self.find(pk) if pk.isdecimal() and "pk" not in self.kwargs else None

    def get_initial(self) -> dict[str, Any]:
        if self.original:
            return self.get_form_class()(instance=self.original, user=user_of(self.request)).initial | {
                self.key: ""
            }
        # A link may fill in what the new object belongs to, as in `?plant=1`.
        links = {field.name for field in self.model._meta.fields if field.is_relation}
        return {} if self.instance.pk else {name: v for name, v in self.request.GET.items() if name in links}

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"instance": self.instance, "user": user_of(self.request)}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        existing = "pk" in self.kwargs
        # Read again: a refused save may have left its values on the instance.
        stored: Any = self.find(self.kwargs["pk"]) if existing else None
        kind = self.model._meta.verbose_name
        return super().get_context_data(**kwargs) | {
            "title": f"Edit {kind} {stored}" if existing else f"New {kind}",
            "stored": stored,
            "cancel_url": self.next_url()
            or (stored.get_absolute_url() if existing else reverse(self.list_url)),
        }

    def next_url(self) -> str:
        url = self.request.GET.get("next", "")
        return url if url.startswith("/") and url_has_allowed_host_and_scheme(url, None) else ""

    def form_valid(self, form: EditForm) -> HttpResponse:
        try:
            with editing(user_of(self.request), Via.PAGE, form.cleaned_data["reason"]) as editor:
                same = self.model._default_manager.filter(
                    pk=self.instance.pk, version=form.cleaned_data["version"]
                )
                if self.instance.pk and not same.exists():
                    raise Overtaken
                saved = form.write(editor)
        except Overtaken:
            return self.overtaken(form)
        except ValidationError as error:
            form.show_refusal(error)
            return self.form_invalid(form)
        except PermissionDenied as refusal:
            form.add_error(None, str(refusal))
            return self.render_to_response(self.get_context_data(form=form), status=403)
        self.announce(saved, bool(editor.touched))
        return redirect(self.next_url() or saved)

    def announce(self, saved: Any, changed: bool) -> None:
        messages.success(self.request, f"Saved {saved}." if changed else "Nothing was changed.")

    def overtaken(self, form: EditForm) -> HttpResponse:
        """Keep what was typed, show what was missed, and let a second save go through."""
        self.instance.refresh_from_db()
        count = max(self.instance.version - (form.cleaned_data["version"] or 0), 1)
        data = self.request.POST.copy()
        data["version"] = str(self.instance.version)
        form.data = data
        context = self.get_context_data(form=form, missed=self.changes()[:count])
        return self.render_to_response(context, status=409)

    def changes(self) -> QuerySet[Change]:
        """One for each step of the object's version, the latest first."""
        return Change.of(self.instance)
