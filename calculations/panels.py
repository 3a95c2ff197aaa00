from typing import Any

from django.http import HttpRequest

from calculations import conditions
from calculations.library_pages import reach, uses  # noqa: F401  (they fill the library's slots)
from calculations.presentation.targets import performance_band
from calculations.tables import SifTable
from sildata.core.panels import panel
from sildata.plant.models import Group, Tag
from sildata.plant.risk.models import Assessment, Kind

# A logic solver can serve thousands.
MOST_SIFS = 50


@panel("tag", "calculations/tag_sifs.html", order=10)
def sifs_of_tag(request: HttpRequest, tag: Tag) -> dict[str, Any]:
    stamp = conditions.results_stamp()
    sifs = conditions.listed_sifs().filter(pk__in=Group.objects.filter(members__tag=tag).values("sif"))
    shown = list(sifs.order_by("urgency", "name")[:MOST_SIFS])
    table = SifTable(shown, orderable=False, exclude=("plant",), order_by=())
    return {"table": table, "shown": len(shown), "count": sifs.count(), "stamp": stamp}


@panel("assessment", "calculations/performance_band.html")
def band_of_assessment(request: HttpRequest, assessment: Assessment) -> dict[str, Any] | None:
    run = assessment.sif.state.current_run if assessment.kind == Kind.ISO_13849 else None
    return {"band": band} if run and not assessment.retired and (band := performance_band(run)) else None
