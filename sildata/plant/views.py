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


class CopyableEdit(ObjectEdit):
    # What a copy starts with in place of the original's value.
    not_copied: dict[str, Any]

    def get_initial(self) -> dict[str, Any]:
        return super().get_initial() | (self.not_copied if self.original else {})


class TagEdit(CopyableEdit):
    model, form_class, list_url, key = Tag, TagForm, "tags", "name"
    template_name = "plant/edit.html"
    # The original's date would credit a new device with years in service and no failure.
    not_copied = {"retired": False, "in_service": None}


def tag_page(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "plant/tag.html", {"tag": visible_or_404(request, Tag, pk=pk)})


class SifEdit(CopyableEdit):
    model, form_class, list_url, key = Sif, SifForm, "sifs", "name"
    template_name = "plant/sif_edit.html"
    # A reason to override was given for the other SIF.
    not_copied = {"retired": False, "target_override": ""}

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"original": self.original}

    def browser_may_refill(self) -> bool:
        """It goes by position, so one group would get the values of another."""
        return False

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "step" not in request.POST:
            return super().post(request, *args, **kwargs)
        options: dict[str, Any] = {**self.get_form_kwargs(), "data": rearrange(request.POST)}
        form = SifForm(**options)
        form.hide_errors()
        return render(request, "plant/groups.html", {"form": form})
