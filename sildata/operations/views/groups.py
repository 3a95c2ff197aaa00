"""Equipment groups, and the settings of follow-up."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import Model
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from sildata.core.access import user_of, visible_or_404
from sildata.core.editing import editing
from sildata.core.models import Role, Via
from sildata.core.views.edits import ObjectEdit
from sildata.operations import findings, services
from sildata.operations.models import Evidence, Failure
from sildata.operations.models.follow_up import require_on_every_plant
from sildata.operations.scope import Scope
from sildata.operations.services.company_records import proposal_of, tags_to_move, why_unchanged
from sildata.operations.views.scoped import scope_of
from sildata.plant.models import EquipmentGroup

MOST_REPEATERS = 20


def group_list(request: HttpRequest) -> HttpResponse:
    scope, context = scope_of(request)
    groups = sorted(scope.group_totals(), key=lambda group: -(group.ratio or 0))
    loose = scope.tags.filter(equipment_group=None, retired=False).count()
    rows = [(group, len(list(findings.warnings(group, name_tags=False)))) for group in groups]
    return render(request, "operations/groups.html", context | {"rows": rows, "loose": loose})


def group_page(request: HttpRequest, pk: int) -> HttpResponse:
    named = visible_or_404(request, EquipmentGroup, pk=pk)
    scope, context = scope_of(request)
    if group := scope.group(pk):
        adoptions = services.adoptions(group)
        records = Evidence.objects.filter(
            equipment_group=pk, of_plant__in=["", *{t.plant for t in group.tags}]
        )
        context |= {
            "group": group,
            "warnings": [*findings.warnings(group), *findings.doubtful_rates(group)],
            "years": findings.trend(group),
            "repeaters": findings.repeaters(group)[:MOST_REPEATERS],
            "classes": [(label, group.by_class[key]) for key, label in Failure.Class.choices],
            "common_cause": sum(bool(failure.common_cause) for _, failure in group.failures),
            "adoptions": [adoption for adoption in adoptions if adoption.changes],
            "proposal": proposal_of(adoptions),
            "unchanged": why_unchanged(group) if adoptions else "",
            "obstacle": _obstacle(scope, pk),
            "records": [(each, scope.narrow(tags_to_move(each)).count()) for each in records],
        }
    return render(request, "operations/group.html", context | {"named": named})


def _obstacle(scope: Scope, group_id: int) -> str:
    assert scope.user
    if scope.as_of:
        return "A record is made from all experience up to today. Clear the date first."
    if scope.plant:
        return "" if scope.user.holds(Role.ENGINEER, scope.plant.pk) else "An engineer can propose it."
    try:
        require_on_every_plant(scope.user, Role.ENGINEER, group_id)
    except PermissionDenied:
        return "For all plants, this needs the engineer role on each that has the group. Choose one plant."
    return ""


@require_POST
def propose(request: HttpRequest, pk: int) -> HttpResponse:
    named, (scope, _) = visible_or_404(request, EquipmentGroup, pk=pk), scope_of(request)
    back = f"{reverse('equipment-group', args=[pk])}?{scope.query}"
    try:
        with editing(user_of(request), Via.PAGE, f"Operating experience of {named}") as editor:
            drafts = services.propose_records(editor, scope, pk, request.POST.get("shown"))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect(back)
    messages.success(request, f"Sent for review: {', '.join(map(str, drafts))}. No result has changed yet.")
    return redirect("company-record", drafts[0].record_id) if len(drafts) == 1 else redirect(back)


class SettingsEdit(ObjectEdit):
    """Of the plant or group that the address names. They are stored when first changed."""

    model: Any = None
    owner = ""
    list_url = "follow-up"
    original = None
    has_defaults = True

    @cached_property
    def instance(self) -> Any:
        field = self.model._meta.get_field(self.owner)
        owner: dict[str, Model] = {
            self.owner: visible_or_404(self.request, field.related_model, pk=self.kwargs["owner"])
        }
        return self.model.objects.filter(**owner).first() or self.model(**owner)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        title = f"Follow-up settings of {getattr(self.instance, self.owner)}"
        return super().get_context_data(**kwargs) | {
            "title": title,
            "cancel_url": self.instance.get_absolute_url(),
        }
