"""Panels that say what to do next."""

from typing import Any

from django.http import HttpRequest

from sildata.core.access import user_of, visible
from sildata.core.panels import panel
from sildata.library.models import Revision
from sildata.plant.models import Plant, Sif, Tag
from sildata.site import starter
from sildata.site.first_steps import first_steps


@panel("first-steps", "site/first_steps.html")
def guide(request: HttpRequest, plant: Plant | None) -> dict[str, Any]:
    steps = first_steps(user_of(request), plant)
    return {"steps": steps, "next": next(step for step in steps if not step.done)}


@panel("next-step", "site/next_step.html")
def next_step(request: HttpRequest, shown: Any) -> dict[str, Any] | None:
    """Keeps the guide in sight on the pages that its steps end on, until there is a SIF."""
    if not user_of(request).can_edit or visible(request, Sif).exists():
        return None
    return guide(request, shown.plant if isinstance(shown, Tag) else visible(request, Plant).first())


@panel("waiting", "site/waiting.html")
def waiting(request: HttpRequest, _: Any) -> dict[str, Any] | None:
    count = visible(request, Revision).filter(status=Revision.Status.IN_REVIEW).count()
    return {"count": count} if count else None


@panel("import", "site/starter.html")
def starter_library(request: HttpRequest, _: Any) -> dict[str, Any] | None:
    return {} if user_of(request).can_edit and starter.missing().files else None
