from base64 import b64encode
from collections import Counter
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST
from django.views.generic import TemplateView

from calculations.documents import Json
from calculations.engine.planning import Case, sweeps
from calculations.evaluation import SAMPLES
from calculations.figures.interval_curve import interval_curve
from calculations.models import SifState
from calculations.planning import services
from calculations.planning.forms import PlanForm
from calculations.planning.models import IntervalPlan, PlanOptions, PlanStatus
from calculations.planning.presentation import option_rows, sweep_rows, with_chances
from calculations.planning.proposal import changes
from calculations.presentation.verdict import summarise
from sildata.core.access import user_of, visible_or_404
from sildata.core.models import Via
from sildata.core.views.edits import ObjectEdit
from sildata.core.views.live import Live
from sildata.plant.models import Plant

ROWS_PER_PAGE = 100
_URGENCY = ("unreachable", "no_result", "no_target", "meets")


class NewPlan(ObjectEdit):
    model, form_class, list_url, key = PlanOptions, PlanForm, "plants", "plant"
    template_name = "planning/new.html"
    original = None

    @cached_property
    def instance(self) -> PlanOptions:
        return services.options_of(visible_or_404(self.request, Plant, pk=self.kwargs["plant"]))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        plant = self.instance.plant
        own = {"title": f"Plan the proof tests of {plant}", "cancel_url": plant.get_absolute_url()}
        return super().get_context_data(**kwargs) | own

    def announce(self, saved: Any, changed: bool) -> None:
        """The plan's page says it all."""


class PlanPage(Live, TemplateView):
    template_name = "planning/plan.html"

    @cached_property
    def plan(self) -> IntervalPlan:
        return visible_or_404(self.request, IntervalPlan.objects.defer("result"), pk=self.kwargs["pk"])

    def stamp(self) -> str:
        return f"{self.plan.status}-{self.plan.attempts}-{self.plan.progress}"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        plan = self.plan
        context = {"plan": plan, "plant": plan.plant, "options": option_rows(plan.options)}
        if plan.result:
            context |= self.figures(plan.result)
            context["outdated"] = plan.status == PlanStatus.READY and not services.still_holds(plan)
        return super().get_context_data(**kwargs) | context

    def figures(self, result: Json) -> Json:
        before, after, rows = result["effort_before_h_per_y"], result["effort_after_h_per_y"], changes(result)
        sifs = sorted(result["sifs"], key=lambda sif: (_URGENCY.index(sif["status"]), sif["name"]))
        shown = Paginator(list(map(with_chances, sifs)), ROWS_PER_PAGE).get_page(self.request.GET.get("sifs"))
        return {
            "result": result,
            "saving": abs(1 - after / before) if before else 0,
            "longer": (longer := sum(row["test_interval_h"] > row["present_interval_h"] for row in rows)),
            "shorter": len(rows) - longer,
            "meeting": Counter(
                s for sif in sifs for s in ("before", "after") if sif.get(s, {}).get("verdict") == "meets"
            ),
            "tags": Paginator(rows, ROWS_PER_PAGE).get_page(self.request.GET.get("tags")),
            "sifs": shown,
            "unreachable": [sif for sif in shown if sif["status"] == "unreachable"],
        }


@require_POST
def apply(request: HttpRequest, pk: int) -> HttpResponse:
    plan = visible_or_404(request, IntervalPlan, pk=pk)
    try:
        count = services.apply(
            user_of(request), plan, Via.PAGE, request.POST.get("reason", "").replace("\0", "")
        )
    except ValidationError as error:
        messages.error(request, f"Not applied. {' '.join(error.messages)}")
    else:
        messages.success(request, f"Intervals changed: {count:,}. Their SIFs are being recalculated.")
    return redirect(plan)


def intervals_page(request: HttpRequest, pk: int) -> HttpResponse:
    state = visible_or_404(request, SifState.objects.select_related("sif__plant"), pk=pk)
    context: dict[str, Any] = {"sif": state.sif, "state": state}
    if run := state.current_run:
        found = sweeps(Case(run.document, run.method), SAMPLES)
        svg = interval_curve(run.result, found) if found[0].values else ""
        context |= {
            "run": run,
            "summary": summarise(run.document, run.result),
            "rows": sweep_rows(run, found),
            "plot": b64encode(svg.encode()).decode(),
        }
    return render(request, "planning/intervals.html", context)
