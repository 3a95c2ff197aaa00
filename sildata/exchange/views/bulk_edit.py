from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from sildata.core.access import user_of
from sildata.core.forms import FieldsForm, searchable
from sildata.core.models import User, Via
from sildata.exchange.bulk_edit import FIELDS, BulkEdit, Outdated
from sildata.plant.models import Tag
from sildata.plant.views import TagList

LISTED_TAGS = 200


class BulkForm(FieldsForm):
    reason = forms.CharField(label="Reason for the change", required=False)

    class Meta(FieldsForm.Meta):
        model = Tag
        fields = FIELDS
        widgets = {"record": searchable(), "equipment_group": searchable()}

    def __init__(self, *args: Any, user: User) -> None:
        super().__init__(*args)
        for field in self.fields.values():
            field.required, field.help_text = False, ""
            if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
                field.empty_label, field.queryset = "As it is", user.visible(field.queryset)

    def settings(self) -> list[forms.BoundField]:
        return [self[name] for name in FIELDS]

    def values(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in FIELDS if self.cleaned_data[name] is not None}


def bulk_edit(request: HttpRequest) -> HttpResponse:
    tag_list = TagList()
    tag_list.setup(request)
    filters = tag_list.get_filterset(tag_list.get_filterset_class())
    # A filter that is not understood must not widen the edit to every tag.
    edit = BulkEdit(user_of(request), filters.qs if filters.is_valid() else Tag.objects.none())
    back = f"{reverse('tags')}?{request.GET.urlencode()}"
    form = BulkForm(request.POST if request.method == "POST" else None, user=user_of(request))
    context: dict[str, Any] = {"form": form, "edit": edit, "back": back, "tags": edit.tags[:LISTED_TAGS]}
    if form.is_valid():
        try:
            if "apply" in request.POST:
                try:
                    count = edit.apply(
                        form.values(), request.POST["apply"], Via.PAGE, form.cleaned_data["reason"]
                    )
                except Outdated:
                    context["outdated"] = True
                else:
                    messages.success(request, f"Changed {count:,} tag{'s' * (count != 1)}.")
                    return redirect(back)
            context["preview"] = preview = edit.preview(form.values())
            context["changes"] = preview.changes[:LISTED_TAGS]
        except ValidationError as error:
            form.add_error(None, error)
    return render(request, "exchange/bulk_edit.html", context)
