"""The tests that are due, and one form for a whole SIF or campaign."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode

from sildata.core.access import user_of
from sildata.core.editing import editing
from sildata.core.models import Via
from sildata.core.views.lists import PER_PAGE
from sildata.operations import services
from sildata.operations.due import STATES, Due, next_tests
from sildata.operations.forms.campaign import CampaignForm, WhichTags
from sildata.operations.models import Test
from sildata.operations.scope import Scope
from sildata.operations.views.scoped import plant_to_edit, scope_of
from sildata.plant.models import Member, Plant, Tag

# A form may post 1,000 fields.
MOST_TAGS = 300


def due_page(request: HttpRequest) -> HttpResponse:
    scope, context = scope_of(request)
    state = asked if (asked := request.GET.get("state")) in STATES else None
    shown: Sequence[Due]
    if scope.as_of:
        dues = next_tests(scope.histories.values())
        counts, shown = (
            Counter(due.state for due in dues),
            [due for due in dues if state in (None, due.state)],
        )
    else:
        shown = scope.due_tests(state)
        counts = shown.counts
    context |= {
        "page": Paginator(shown, PER_PAGE).get_page(request.GET.get("page")),
        "states": [(key, *words, counts[key]) for key, words in STATES.items()],
        "state": STATES.get(state or ""),
    }
    return render(request, "operations/due.html", context)


def campaign(request: HttpRequest) -> HttpResponse:
    plant = plant_to_edit(request, "Record tests")
    if isinstance(plant, HttpResponse):
        return plant
    which = WhichTags(request.GET, plant=plant)
    if request.method == "POST":
        # The tags that were on the page, even if others have become due since.
        marked = [name[3:] for name in request.POST if name[:3] == "tag" and name[3:].isdecimal()]
        tags = plant.tags.filter(pk__in=[pk for pk in marked if len(pk) < 18]).order_by("name")
    else:
        tags = _chosen(plant, which.cleaned_data) if which.is_valid() else Tag.objects.none()
    initial = {name: request.GET[name] for name in ("date", "kind") if name in request.GET}
    data = request.POST if request.method == "POST" else None
    form = CampaignForm(data, tags=list(tags if data else tags[:MOST_TAGS]), initial=initial)
    if form.is_valid() and (recorded := _record(request, form)):
        failed = sum(test.result == Test.Result.FAIL for test in recorded)
        more = f" {failed} failed: classify what was found." * bool(failed)
        messages.success(request, f"Recorded {len(recorded)} test{'s' * (len(recorded) > 1)}.{more}")
        return redirect(
            f"{reverse('failure-queue' if failed else 'test-list')}?{urlencode({'plant': plant.code})}"
        )
    context = {"plant": plant, "which": which, "form": form, "not_shown": tags.count() - len(form.tags)}
    return render(request, "operations/campaign.html", context)


def _chosen(plant: Plant, wanted: dict[str, Any]) -> QuerySet[Tag]:
    if not any(wanted.values()):
        return Tag.objects.none()
    tags = plant.tags.filter(retired=False).order_by("name")
    if wanted["sif"]:
        tags = tags.filter(pk__in=Member.objects.filter(group__sif=wanted["sif"]).values("tag"))
    if wanted["equipment_group"]:
        tags = tags.filter(equipment_group=wanted["equipment_group"])
    if wanted["tag"]:
        tags = tags.filter(pk=wanted["tag"].pk)
    return tags.filter(pk__in=Scope(None, plant).due_tests().pressing_tags) if wanted["due"] else tags


def _record(request: HttpRequest, form: CampaignForm) -> list[Test]:
    day, kind, evidence = (form.cleaned_data[name] for name in ("date", "kind", "evidence"))
    try:
        with editing(user_of(request), Via.PAGE) as editor:
            return services.record_tests(editor, form.results(), day, kind, evidence)
    except ValidationError as error:
        form.add_error(None, error.messages)
        return []
