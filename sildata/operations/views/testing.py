"""The tests that are due, and one form for a whole SIF or campaign."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode

from sildata.core import unsaved_input
from sildata.core.access import user_of
from sildata.core.editing import editing
from sildata.core.models import Via
from sildata.core.views.lists import PER_PAGE
from sildata.operations import services, times
from sildata.operations.due import STATES, Due, next_tests
from sildata.operations.forms.campaign import CampaignForm, WhichTags
from sildata.operations.models import Bypass, DeviceChange, Test
from sildata.operations.scope import Scope
from sildata.operations.shutdowns import during_bypass
from sildata.operations.views.scoped import plant_to_edit, scope_of
from sildata.plant.models import Member, Plant, Tag

# More would make the page slow, and hard to check.
MOST_TAGS = 1000


class Listing(NamedTuple):
    tags: list[Tag]
    not_shown: int = 0
    out_of_service: Sequence[Tag] = ()
    bypassed: Sequence[Tag] = ()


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
    if "HX-Request" in request.headers and request.method == "POST":
        return _narrowed(request, plant)
    which, restored = WhichTags(request.GET, plant=plant), unsaved_input.take(request)
    data = restored.data() if restored else request.POST or None
    initial = _initial(request.GET, plant)
    if data:
        # The tags that were on the page, even if others have become due since.
        listing = Listing(list(_named_in(data, plant)))
    else:
        listing = _listing(plant, which, initial, Tag.objects.none())
    form = CampaignForm(data, plant=plant, tags=listing.tags, initial=initial)
    if request.method == "POST" and form.is_valid() and (recorded := _record(request, form)):
        failed = sum(test.result == Test.Result.FAIL for test in recorded)
        more = f" {failed} failed: classify what was found." * bool(failed)
        messages.success(request, f"Recorded {len(recorded)} test{'s' * (len(recorded) > 1)}.{more}")
        for notice in form.first_passes():
            messages.warning(request, notice)
        return redirect(
            f"{reverse('failure-queue' if failed else 'test-list')}?{urlencode({'plant': plant.code})}"
        )
    context = {"plant": plant, "which": which, "form": form, "listing": listing, "restored": restored}
    return render(request, "operations/campaign.html", context)


def _narrowed(request: HttpRequest, plant: Plant) -> HttpResponse:
    """Only the list of tags is renewed, so all that was typed stays. So does each tag that has a result."""
    which, initial = WhichTags(request.POST, plant=plant), _initial(request.POST, plant)
    marks = {name: result for name, result in request.POST.items() if result in Test.Result.values}
    listing = _listing(plant, which, initial, _named_in(marks, plant))
    form = CampaignForm(plant=plant, tags=listing.tags, initial=marks | initial)
    kept = {
        name: value for name in (*which.fields, "date", "time", "kind") if (value := request.POST.get(name))
    }
    response = render(
        request, "operations/campaign_tags.html", {"which": which, "form": form, "listing": listing}
    )
    response["HX-Replace-Url"] = f"{request.path}?{urlencode({'plant': plant.code, **kept})}"
    return response


def _initial(given: QueryDict, plant: Plant) -> dict[str, Any]:
    initial: dict[str, Any] = {"date": plant.today(), "kind": given.get("kind")}
    with suppress(ValidationError):
        moment = times.as_moment(times.parse_day_or_time(f"{given.get('date', '')} {given.get('time', '')}"))
        initial["date"], initial["time"] = times.day_and_time(times.on_clock(moment, plant.zone))
    return initial


def _named_in(data: Iterable[str], plant: Plant) -> QuerySet[Tag]:
    keys = [name[3:] for name in data if name[:3] == "tag" and name[3:].isdecimal() and len(name) < 20]
    return plant.tags.filter(pk__in=keys).order_by("name")


def _listing(plant: Plant, which: WhichTags, test: dict[str, Any], marked: QuerySet[Tag]) -> Listing:
    """Without the tags for which this test would be refused."""
    day = test["date"]
    chosen = _chosen(plant, which.cleaned_data) if which.is_valid() else Tag.objects.none()
    away = DeviceChange.objects.filter(kind=DeviceChange.Kind.REMOVED, void=False, date__lte=day)
    away = away.filter(Q(returned=None) | Q(returned__gt=day))
    out = Q(in_service__gt=day) | Q(pk__in=away.values("tag"))
    bypassed = _bypassed(plant, test) if test["kind"] == Test.Kind.SHUTDOWN else set()
    serving = chosen.exclude(out).exclude(pk__in=bypassed)
    shown = list(serving[:MOST_TAGS])
    tags = sorted({*shown, *marked}, key=lambda tag: tag.name)
    left_out = (chosen.filter(out), chosen.exclude(out).filter(pk__in=bypassed))
    absent, unproved = ([tag for tag in each if tag not in tags] for each in left_out)
    return Listing(tags, serving.count() - len(shown), absent, unproved)


def _bypassed(plant: Plant, test: dict[str, Any]) -> set[int]:
    when = times.when(test["date"], test.get("time", ""), plant.zone)
    bypasses = Bypass.objects.filter(tag__plant=plant, void=False).values_list("tag", "start", "end")
    return {tag for tag, start, end in bypasses if during_bypass(when, start, end, plant.zone)}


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
    try:
        with editing(user_of(request), Via.PAGE) as editor:
            return services.record_tests(editor, form.results(), form.shared())
    except ValidationError as error:
        form.add_error(None, error.messages)
        return []
