from typing import Any

from django.http import HttpRequest, HttpResponse

from calculations import conditions
from calculations.filters import SifFilter
from calculations.tables import SifTable
from sildata.core.views.lists import ObjectList
from sildata.core.views.live import Live


class LiveResults(Live):
    """A page about many SIFs."""

    def stamp(self) -> str:
        return conditions.results_stamp()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs) | {"no_worker": conditions.worker_seems_absent()}


class ResultsChanged(LiveResults):
    """Polled by a list of SIFs inside another app's page, which then fetches that page again."""

    def get(self, request: HttpRequest) -> HttpResponse:
        return HttpResponse(status=204)


class SifList(LiveResults, ObjectList):
    title = "Safety instrumented functions"
    importable = True
    when_empty = (
        "A SIF joins a plant's tags in voting groups, and has a target. Add its tags first, then the SIF. "
        "Or import them."
    )
    add_url, add_label = "sif-new", "New SIF"
    queryset = conditions.listed_sifs()
    filterset_class = SifFilter
    table_class = SifTable
    default_filters = {"retired": "false"}
