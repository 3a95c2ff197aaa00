from dataclasses import asdict
from functools import cached_property
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from calculations.engine.targets import UKOOA, Cause, read_matrix, read_outcomes
from sildata.core.access import user_of, visible, visible_or_404
from sildata.core.forms import EditForm
from sildata.core.merging import opened_with
from sildata.core.models import Role
from sildata.core.views.edits import ObjectEdit
from sildata.plant.models import Sif
from sildata.plant.risk import grids
from sildata.plant.risk.derivation import derivations, worksheet
from sildata.plant.risk.forms import assessments as forms
from sildata.plant.risk.forms.causes import CauseForm
from sildata.plant.risk.models import Assessment, Kind, RiskGraph, RiskMatrix, TypicalEvent
from sildata.plant.risk.services import causes_of
from sildata.plant.risk.typical import typical_events
from sildata.plant.risk.worksheets import edges_in_words

CRITERIA: dict[str, tuple[str, Any]] = {
    Kind.COMPANY_GRAPH: ("graph", RiskGraph),
    Kind.RISK_MATRIX: ("matrix", RiskMatrix),
}
CAUSE_GONE = (
    "Someone renamed or removed the cause “{}” after you opened it. Saving again adds what you see here "
    "as a new cause. If it was renamed, cancel and make your changes there, or it counts twice."
)


def assessment_page(request: HttpRequest, pk: int) -> HttpResponse:
    assessment = visible_or_404(request, Assessment, pk=pk)
    record = derivations([assessment.sif])[assessment.sif_id].record
    sheet = next((each for each in record.get("assessments", []) if each["id"] == pk), None)
    context = {"assessment": assessment, "sif": assessment.sif, "derived": record}
    return render(request, "risk/assessment.html", context | {"sheet": sheet or worksheet(assessment)})


def choose_kind(request: HttpRequest, sif: int) -> HttpResponse:
    found = visible_or_404(request, Sif, pk=sif)
    user_of(request).require(Role.ENGINEER, found.plant_id)
    context = {"sif": found, "graphs": visible(request, RiskGraph), "matrices": visible(request, RiskMatrix)}
    return render(request, "risk/choose.html", context)


class AssessmentEdit(ObjectEdit):
    model, form_class, list_url, key = Assessment, forms.AssessmentForm, "sifs", "name"
    template_name = "risk/edit.html"
    original = None

    @cached_property
    def instance(self) -> Assessment:
        if "pk" in self.kwargs:
            return self.find(self.kwargs["pk"])
        kind = self.kwargs["kind"]
        if kind not in Kind.values or (kind in CRITERIA) != ("criterion" in self.kwargs):
            raise Http404
        assessment = Assessment(sif=visible_or_404(self.request, Sif, pk=self.kwargs["sif"]), kind=kind)
        if kind in CRITERIA:
            name, model = CRITERIA[kind]
            setattr(assessment, name, visible_or_404(self.request, model, pk=self.kwargs["criterion"]))
        return assessment

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context, assessment = super().get_context_data(**kwargs), self.instance
        if "pk" in self.kwargs:
            return context
        title = f"New assessment of {assessment.sif}: {assessment.get_kind_display()}"
        return context | {"title": title, "cancel_url": assessment.sif.get_absolute_url()}

    def form_valid(self, form: EditForm) -> HttpResponse:
        response = super().form_valid(form)
        if response.status_code == 302 and "pk" not in self.kwargs and self.instance.kind == Kind.LOPA:
            return redirect("assessment-cause", self.instance.pk)
        return response


class CauseEdit(ObjectEdit):
    """`?cause=` names the cause to change, and `?like=` one whose layers a new cause starts with."""

    model, form_class, list_url, key = Assessment, CauseForm, "sifs", "name"
    template_name = "risk/cause_edit.html"

    def find(self, pk: int | str) -> Assessment:
        return visible_or_404(self.request, Assessment, pk=pk, kind=Kind.LOPA)

    def named(self, parameter: str) -> Cause | None:
        causes = causes_of([self.instance.pk])[self.instance.pk]
        return next((cause for cause in causes if cause.name == self.request.GET.get(parameter)), None)

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"cause": self.named("cause"), "template": self.named("like")}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        verb = "Edit a cause" if self.named("cause") else "New cause"
        return super().get_context_data(**kwargs) | {"title": f"{verb} in {self.instance}"}

    def show(self, form: EditForm) -> HttpResponse:
        """A cause that has gone cannot be merged with: that would empty every field that was left alone."""
        if "cause" not in self.request.GET or self.named("cause") or not self.needed_merge(form):
            return super().show(form)
        self.data = (self.data or self.request.POST).copy()
        self.data["version"], self.data["opened"] = (
            str(self.instance.version),
            opened_with(self.stored_form()),
        )
        self.data.pop("remove", None)
        form = self.get_form()
        form.add_error(None, CAUSE_GONE.format(self.request.GET["cause"]))
        return self.render_to_response(self.get_context_data(form=form), status=409)


def criteria_page(request: HttpRequest) -> HttpResponse:
    user_of(request).require(Role.VIEWER, None)
    graphs = [
        (graph, edges_in_words(graph.calibration()), grids.graph_grid(read_outcomes(graph.outcomes)))
        for graph in visible(request, RiskGraph)
    ]
    matrices = [(each, grids.matrix_grid(read_matrix(each.table))) for each in visible(request, RiskMatrix)]
    events = [
        (event, reverse("typical-event-edit", args=[event.pk]) if event.pk else "")
        for event in typical_events().values()
    ]
    return render(request, "risk/criteria.html", {"graphs": graphs, "matrices": matrices, "events": events})


class CriterionEdit(ObjectEdit):
    template_name, list_url, key = "risk/edit.html", "risk-criteria", "name"


class RiskGraphEdit(CriterionEdit):
    model, form_class = RiskGraph, forms.RiskGraphForm

    def get_initial(self) -> dict[str, Any]:
        start = asdict(UKOOA) | {"consequence_unit": "probable fatalities per event"}
        return ({} if self.instance.pk else start) | super().get_initial()


class RiskMatrixEdit(CriterionEdit):
    model, form_class = RiskMatrix, forms.RiskMatrixForm


class TypicalEventEdit(CriterionEdit):
    """`?supplied=` starts from the supplied event of that name, which the new one then replaces."""

    model, form_class = TypicalEvent, forms.TypicalEventForm

    def get_initial(self) -> dict[str, Any]:
        if event := typical_events().get(self.request.GET.get("supplied", "")):
            # A changed figure must not pass under the supplied one's source.
            return {**self.form_class(instance=event, user=user_of(self.request)).initial, "source": ""}
        return super().get_initial()
