from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.generic import FormView

from reports import services
from reports.forms import DossierForm
from sildata.core.access import user_of
from sildata.core.editing import editing
from sildata.core.models import Role, Via


class NewDossier(FormView):
    template_name = "reports/dossier.html"
    form_class = DossierForm

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        user_of(request).require(Role.ENGINEER, None)
        return super().dispatch(request, *args, **kwargs)

    def form_valid(self, form: DossierForm) -> HttpResponse:
        with editing(user_of(self.request), Via.PAGE) as editor:
            return redirect(services.prepare(editor, services.describe("dossier", **form.cleaned_data)))
