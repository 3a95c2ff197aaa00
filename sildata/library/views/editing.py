from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from sildata.core.merging import opened_with
from sildata.core.views.edits import ObjectEdit
from sildata.library import forms
from sildata.library.forms import style_switch
from sildata.library.models import Policy, Record, Revision
from sildata.library.sheet import sheet


class RecordEdit(ObjectEdit):
    model, form_class, list_url, key = Record, forms.RecordForm, "records", "code"
    template_name = "library/record_edit.html"

    @cached_property
    def copy_of(self) -> Revision | None:
        """A copy starts from approved figures, not from a draft that nobody has checked."""
        if not self.original:
            return None
        # The original may have been revised, even into another style, since the form was opened.
        shown = self.request.POST.get("copied_revision", "")
        revision = next((each for each in self.original.revisions.all() if str(each.number) == shown), None)
        return revision or self.original.last_in_force or self.original.working

    @cached_property
    def style(self) -> str:
        working, asked = self.copy_of or self.instance.working, self.request.GET.get("style", "")
        return asked if asked in Revision.Style else working.style if working else "certificate"

    def get_initial(self) -> dict[str, Any]:
        return {} if self.instance.pk else {n: self.request.GET.get(n) for n in ("source", "equipment")}

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"style": self.style, "copy_of": self.copy_of}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs) | {"styles": Revision.Style.choices}

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if style_switch.LEAVING in request.POST:
            return self.switch_style()
        if "HX-Request" not in request.headers:
            return super().post(request, *args, **kwargs)
        form: Any = self.get_form()
        try:
            context: dict[str, Any] = {"sheet": sheet(form.trial())}
        except ValidationError as error:
            labels = {name: f"{field.label}: " for name, field in form.fields.items()}
            faults = error.message_dict.items()
            context = {"faults": [labels.get(name, "") + text for name, texts in faults for text in texts]}
        return render(request, "library/record/derivation.html", context)

    def switch_style(self) -> HttpResponse:
        """Show the form again with what was typed. Nothing is saved, so nothing is marked as wrong."""
        blank: Any = self.stored_form()
        self.data = style_switch.switched(self.request.POST, blank)
        if self.data.get("version") == str(self.instance.version):
            # Nobody has saved meanwhile, so later changes are told from this style's form.
            self.data["opened"] = opened_with(blank)
        form = self.get_form()
        for each in (form, *(form.rows or ())):
            each.errors.clear()
        return self.render_to_response(self.get_context_data(form=form))


class PolicyEdit(ObjectEdit):
    model, form_class, list_url, key = Policy, forms.PolicyForm, "records", ""
    template_name = "library/settings.html"

    def setup(self, request: HttpRequest, *args: Any, **kwargs: Any) -> None:
        super().setup(request, *args, pk=Policy.current().pk)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs) | {"title": "Library settings"}
