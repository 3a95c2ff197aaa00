from functools import cached_property
from typing import Any

from reports import forms
from reports.models import Letterhead, PlantText, SifText
from sildata.core.access import visible_or_404
from sildata.core.views.edits import ObjectEdit
from sildata.plant.models import Plant, Sif


class OnlyOneEdit(ObjectEdit):
    """For an object of which there is just one, made by its first save. Until then its version is 0."""

    list_url = "reports"
    has_defaults = True

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        title = f"{self.model._meta.verbose_name} {self.instance}"
        return super().get_context_data(**kwargs) | {"title": title[0].upper() + title[1:]}

    def form_valid(self, form: Any) -> Any:
        if self.instance.pk is None:
            self.instance.version = 1
        return super().form_valid(form)


class TextEdit(OnlyOneEdit):
    template_name = "reports/text_edit.html"
    owner: tuple[str, type[Plant | Sif]]

    @cached_property
    def instance(self) -> Any:
        link, model = self.owner
        owner = {link: visible_or_404(self.request, model, pk=self.kwargs["owner"])}
        return self.model._default_manager.filter(**owner).first() or self.model(**owner, version=0)

    def next_url(self) -> str:
        return self.instance.get_absolute_url()


class SifTextEdit(TextEdit):
    model, form_class, owner = SifText, forms.SifTextForm, ("sif", Sif)


class PlantTextEdit(TextEdit):
    model, form_class, owner = PlantText, forms.PlantTextForm, ("plant", Plant)


class LetterheadEdit(OnlyOneEdit):
    model, form_class = Letterhead, forms.LetterheadForm
    template_name = "reports/letterhead.html"

    @cached_property
    def instance(self) -> Letterhead:
        return Letterhead.current()
