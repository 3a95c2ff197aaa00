from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from sildata.core.access import visible_or_404
from sildata.core.views.edits import ObjectEdit
from sildata.core.views.lists import ObjectList
from sildata.plant import filters, tables
from sildata.plant.forms.plants import PlantForm
from sildata.plant.forms.sifs import SifForm, rearrange
from sildata.plant.forms.tags import TagForm
from sildata.plant.models import Plant, Sif, Tag


class PlantEdit(ObjectEdit):
    model, form_class, list_url, key = Plant, PlantForm, "plants", "code"


class TagList(ObjectList):
    title = "Tags"
    importable = True
    when_empty = (
        "A tag is a device in a plant, with its failure-rate record and its tests. Add or import the first."
    )
    add_url, add_label = "tag-new", "New tag"
    queryset = Tag.objects.select_related("plant", "record", "equipment_group")
    filterset_class = filters.TagFilter
    table_class = tables.TagTable
    default_filters = {"retired": "false"}


class TagEdit(ObjectEdit):
    model, form_class, list_url, key = Tag, TagForm, "tags", "name"
    template_name = "plant/edit.html"


def tag_page(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "plant/tag.html", {"tag": visible_or_404(request, Tag, pk=pk)})


class SifEdit(ObjectEdit):
    model, form_class, list_url, key = Sif, SifForm, "sifs", "name"
    template_name = "plant/sif_edit.html"

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"original": self.original}

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "step" not in request.POST:
            return super().post(request, *args, **kwargs)
        options: dict[str, Any] = {**self.get_form_kwargs(), "data": rearrange(request.POST)}
        form = SifForm(**options)
        form.hide_errors()
        return render(request, "plant/groups.html", {"form": form})
