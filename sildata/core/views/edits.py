from functools import cached_property
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.generic import FormView

from sildata.core import unsaved_input
from sildata.core.access import user_of, visible_or_404
from sildata.core.editing import editing
from sildata.core.forms import EditForm
from sildata.core.merging import Merge, is_untouched, opened_with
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
    # For settings, which have their defaults until they are first changed, and no row before that.
    has_defaults = False
    # What the form is bound to, where that is not the request's own data.
    data: QueryDict | None = None
    restored: unsaved_input.UnsavedInput | None = None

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
        kwargs = super().get_form_kwargs() | {"instance": self.instance, "user": user_of(self.request)}
        return kwargs if self.data is None else kwargs | {"data": self.data, "files": {}}

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        if form.is_bound and self.instance.pk:
            form.keep_untouched(self.stored_form())
        return form

    def stored_form(self) -> EditForm:
        """The form as it would open now."""
        return self.get_form_class()(**self.get_form_kwargs() | {"data": None, "files": None})

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.restored = unsaved_input.take(request)
        if self.restored is None:
            return super().get(request, *args, **kwargs)
        self.data = self.restored.data()
        return self.show(self.get_form())

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        form = self.get_form()
        return self.form_valid(form) if not self.needed_merge(form) and form.is_valid() else self.show(form)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        existing = "pk" in self.kwargs
        # Read again: a refused save may have left its values on the instance.
        stored: Any = self.find(self.kwargs["pk"]) if existing else None
        kind = self.model._meta.verbose_name
        context = super().get_context_data(**kwargs)
        posted = self.data or self.request.POST
        unshown = self.request.FILES or self.request.POST.get("password")
        return context | {
            "opened": posted.get("opened", "") if posted else opened_with(context["form"]),
            "restored": self.restored,
            "not_kept": bool(unshown),
            "title": f"Edit {kind} {stored}" if existing else f"New {kind}",
            "stored": stored,
            "cancel_url": self.next_url()
            or (stored.get_absolute_url() if existing else reverse(self.list_url)),
        }

    def browser_may_refill(self) -> bool:
        """After Back, a browser puts earlier values into the new page. A save would take them for changes."""
        return not (self.instance.pk or self.has_defaults)

    def next_url(self) -> str:
        url = self.request.GET.get("next", "")
        return url if url.startswith("/") and url_has_allowed_host_and_scheme(url, None) else ""

    def form_valid(self, form: EditForm) -> HttpResponse:
        if self.has_defaults and not self.instance.pk and is_untouched(form, self.stored_form()):
            self.announce(self.instance, False)
            return redirect(self.next_url() or self.instance)
        try:
            with editing(user_of(self.request), Via.PAGE, form.cleaned_data["reason"]) as editor:
                if self.instance.pk:
                    # Someone may have saved while this request waited for its turn.
                    self.instance.refresh_from_db()
                    if self.needed_merge(form):
                        raise Overtaken
                saved = form.write(editor)
        except Overtaken:
            return self.show(form)
        except ValidationError as error:
            form.show_refusal(error)
            return self.form_invalid(form)
        except PermissionDenied as refusal:
            form.add_error(None, str(refusal))
            return self.render_to_response(self.get_context_data(form=form), status=403)
        self.announce(saved, bool(editor.touched))
        return redirect(self.next_url() or saved)

    def announce(self, saved: Any, changed: bool) -> None:
        # What has no name of its own reads as "of admin" or "PT-1 on 2025-03-14".
        name = saved if hasattr(self, "key") else f"the {saved._meta.verbose_name} {saved}"
        messages.success(self.request, f"Saved {name}." if changed else "Nothing was changed.")

    def needed_merge(self, form: EditForm) -> Merge | None:
        merge = Merge(form, self.stored_form()) if self.instance.pk else None
        return merge if merge and merge.is_needed() else None

    def show(self, form: EditForm) -> HttpResponse:
        """Not saved. What others have changed is merged in, so that a second save stores what it shows."""
        merge = self.needed_merge(form)
        if merge is None:
            return self.form_invalid(form)
        version = form.data.get("version", "")
        count = self.instance.version - (int(version) if version.isdecimal() and len(version) < 10 else 0)
        self.data = merge.merged()
        form = self.get_form()
        merge.mark_conflicts(form)
        context = self.get_context_data(form=form, merge=merge, missed=self.changes()[: max(count, 0)])
        return self.render_to_response(context, status=409 if self.request.method == "POST" else 200)

    def changes(self) -> QuerySet[Change]:
        """One for each step of the object's version, the latest first."""
        return Change.of(self.instance)
