"""Where a record is used, and replacing it there by another."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Count, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from calculations import conditions
from calculations.impact import preview
from calculations.library_pages import changes
from calculations.review import as_previewed
from calculations.tables import SifTable
from sildata.core.access import user_of, visible, visible_or_404
from sildata.core.forms import searchable
from sildata.core.models import Role
from sildata.core.paging import keys_of, rows_with
from sildata.core.panels import panel
from sildata.library.differences import differences
from sildata.library.models import Record
from sildata.library.views.steps import attempt
from sildata.plant.models import Group, Plant, Tag

# One record can serve thousands of tags.
MOST_SIFS = 25
MOST_TICK_BOXES = 500


@panel("record", "calculations/library/uses.html")
def uses(request: HttpRequest, record: Record) -> dict[str, Any]:
    stamp = conditions.results_stamp()
    everywhere = Tag.objects.filter(record=record, retired=False)
    plants = list(
        visible(request, everywhere).values("plant__code").annotate(count=Count("pk")).order_by("plant__code")
    )
    using = Group.objects.filter(members__tag__record=record).values("sif")
    sifs: QuerySet = visible(request, conditions.listed_sifs()).filter(pk__in=using, retired=False)
    keys = list(keys_of(sifs.order_by("urgency", "name")))
    shown = rows_with(conditions.listed_sifs(), keys[:MOST_SIFS])
    return {
        "record": record,
        "plants": plants,
        "hidden": everywhere.count() - sum(plant["count"] for plant in plants),
        "table": SifTable(shown, orderable=False, order_by=()),
        "shown": len(shown),
        "count": len(keys),
        "stamp": stamp,
    }


class ReplacementForm(forms.Form):
    by = forms.ModelChoiceField(
        Record.objects.exclude(approved=None), label="Replace by", widget=searchable(), to_field_name="code"
    )


def replace(request: HttpRequest, pk: int) -> HttpResponse:
    """Choose, see the impact, confirm. The confirmation carries exactly the tags that were previewed."""
    record, user = visible_or_404(request, Record, pk=pk), user_of(request)
    user.require(Role.ENGINEER, None)
    form = ReplacementForm(request.POST or None)
    # In one field where there are many, since a form may hold only so many fields.
    ids = [int(pk) for text in request.POST.getlist("tags") for pk in text.split() if _is_id(pk)]
    context: dict[str, Any] = {"record": record, "form": form}
    if form.is_valid():
        by = form.cleaned_data["by"]
        change = changes.replacement(user, record, by, ids)
        checked = as_previewed(change, request.POST.get("digest"), [by])
        if "confirm" in request.POST and attempt(request, checked, f"Tags moved to {by}: {len(ids)}."):
            return redirect(by)
        try:
            context |= {"impact": preview(user, change), "by": by, "ids": ids}
        except ValidationError as error:
            context["refusal"] = " ".join(error.messages)
        else:
            context["differences"] = differences(record.shown, by.approved) if record.shown else []
            return render(request, "calculations/library/replace_impact.html", context)
    plants = [plant for plant in visible(request, Plant) if user.holds(Role.ENGINEER, plant.pk)]
    tags = _candidates(request, record, plants)
    context |= {
        "plants": plants,
        "tags": tags[:MOST_TICK_BOXES],
        "all_ids": (all_ids := list(tags.values_list("pk", flat=True))),
        "too_many": len(all_ids) > MOST_TICK_BOXES,
        "chosen": set(ids if form.is_bound else all_ids),
    }
    return render(request, "calculations/library/replace.html", context)


def _candidates(request: HttpRequest, record: Record, plants: list[Plant]) -> QuerySet[Tag]:
    code, words = (request.GET.get(name, "").replace("\0", "") for name in ("plant", "q"))
    chosen = [plant for plant in plants if code in ("", plant.code)]
    tags = Tag.objects.filter(record=record, retired=False, plant__in=chosen).select_related("plant")
    return tags.filter(Q(name__icontains=words) | Q(description__icontains=words))


def _is_id(text: str) -> bool:
    return text.isdecimal() and len(text) < 18
