"""The page of a SIF, which shows its latest run, and the page of any run."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST
from django.views.generic import TemplateView

from calculations import conditions, engine, figures, services
from calculations.corrections import later_corrections
from calculations.jobs import SIFS_PER_TURN
from calculations.models import EngineChange, Run, SifState
from calculations.presentation import inputs, outputs
from calculations.presentation.differences import differences
from calculations.presentation.spread import chance
from calculations.presentation.targets import performance_band
from calculations.presentation.verdict import summarise
from sildata.core.access import user_of, visible_or_404
from sildata.core.models import Role
from sildata.core.views.live import Live
from sildata.plant.models import Sif, Tag
from sildata.plant.structure import structures

RUNS_PER_PAGE = 10
DIAGRAM_WIDTH = 1400


class SifPage(Live, TemplateView):
    template_name = "calculations/sif.html"

    @cached_property
    def state(self) -> SifState:
        return visible_or_404(
            self.request, SifState.objects.select_related("sif__plant"), pk=self.kwargs["pk"]
        )

    def stamp(self) -> str:
        state = self.state
        parts = (state.sif.version, state.status, state.stale_since.timestamp(), self.no_worker)
        return "-".join(map(str, parts))

    @cached_property
    def imminent(self) -> bool:
        """Whether the result of a small change is on its way, so that the page should look more often."""
        state = self.state
        return state.status == "stale" and state.crowd <= SIFS_PER_TURN and not self.no_worker

    @cached_property
    def no_worker(self) -> bool:
        return self.state.status == "stale" and conditions.worker_seems_absent()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        state, sif = self.state, self.state.sif
        context = {"sif": sif, "state": state, "no_worker": self.no_worker, **self.history(sif)}
        context["poll_every"] = "150ms" if self.imminent else "400ms"
        if run := state.shown_run:
            context |= _shown(run)
        else:
            context["groups"] = structures([sif.pk])[sif.pk]
            context["tags"] = (
                Tag.objects.filter(memberships__group__sif=sif).select_related("record").distinct()
            )
        return super().get_context_data(**kwargs) | context

    def history(self, sif: Sif) -> dict[str, Any]:
        page = Paginator(sif.runs.all(), RUNS_PER_PAGE).get_page(self.request.GET.get("runs"))
        # One more than is shown, to compare the oldest with.
        start = (page.number - 1) * RUNS_PER_PAGE
        stored = sif.runs.select_related("engine_change").prefetch_related("causes__user")
        runs = list(stored[start : start + RUNS_PER_PAGE + 1])
        rows = [_history_row(run, earlier) for run, earlier in zip(runs, [*runs[1:], None], strict=False)]
        return {"history": rows[:RUNS_PER_PAGE], "history_page": page, "correction": _announced(runs, sif)}


def run_page(request: HttpRequest, pk: int) -> HttpResponse:
    run = visible_or_404(request, Run.objects.select_related("sif__plant", "sif__state"), pk=pk)
    earlier = run.sif.runs.filter(number=run.number - 1).first()
    context = {"sif": run.sif, "state": run.sif.state, "history": [_history_row(run, earlier)], **_shown(run)}
    context["corrected_since"] = {"figures": later_corrections(run)}
    return render(request, "calculations/run.html", context)


def fault_tree(request: HttpRequest, pk: int) -> HttpResponse:
    """A part of the page that is fetched after the rest, as a large tree takes a while."""
    run = visible_or_404(request, Run, pk=pk)
    context: dict[str, Any] = {"run": run, "corrected_since": later_corrections(run)}
    try:
        sif = engine.parse_sif(run.document)
        context["drawing"] = figures.fault_tree_diagram(engine.fault_tree(sif))
        engine.open_psa(sif)
    except engine.MethodNotApplicable as error:
        context["problem"] = str(error)
    return render(request, "calculations/run/tree_drawing.html", context)


@require_POST
def recalculate(request: HttpRequest, pk: int) -> HttpResponse:
    sif = visible_or_404(request, Sif, pk=pk)
    user_of(request).require(Role.ENGINEER, sif.plant_id)
    services.request_recalculation([sif.pk])
    messages.info(request, f"Asked for {sif} to be calculated again.")
    return redirect(sif)


def _announced(runs: list[Run], sif: Sif) -> EngineChange | None:
    """A correction stands above the verdict for as long as its run is the SIF's latest."""
    change = getattr(runs[0], "engine_change", None) if runs and runs[0].pk == sif.state.run_id else None
    return change if change and change.corrected else None


def _history_row(run: Run, earlier: Run | None) -> dict[str, Any]:
    changes = differences(earlier, run) if earlier else None
    return {"run": run, "summary": summarise(run.document, run.result), "differences": changes}


def _shown(run: Run) -> dict[str, Any]:
    tag_urls = {name: reverse("tag", args=[tag["id"]]) for name, tag in run.provenance["tags"].items()}
    return {
        "run": run,
        "result": run.result,
        "performance_band": performance_band(run),
        "summary": summarise(run.document, run.result),
        "diagram": figures.block_diagram(run.document, run.result, tag_urls, DIAGRAM_WIDTH),
        "contributions": outputs.contributions(run.result),
        "time_in_band": outputs.time_in_band(run.result),
        "chance": chance(spread) if (spread := run.result.get("uncertainty")) else "",
        "settings": inputs.settings(run.document, run.method),
        "tag_rows": inputs.tag_rows(run),
        "record_rows": inputs.record_rows(run),
        "group_rows": inputs.group_rows(run),
    }
