from collections import Counter

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from sildata.core.access import user_of, visible_or_404
from sildata.core.models import Role
from sildata.core.views.edits import ObjectEdit
from sildata.library import forms, queries, tables
from sildata.library.experience import FAR_BELOW, FAR_BELOW_VENDORS, Experience
from sildata.library.models import EquipmentType, Record
from sildata.library.plot import rates_svg
from sildata.library.tree import Tree


class EquipmentTypeEdit(ObjectEdit):
    model, form_class, list_url, key = EquipmentType, forms.EquipmentTypeForm, "equipment-types", "name"
    template_name = "library/edit.html"


def tree_page(request: HttpRequest) -> HttpResponse:
    user_of(request).require(Role.VIEWER, None)
    tree = Tree()
    records: Counter[int] = Counter()
    flagged: Counter[int] = Counter()
    for approved, in_force, latest, flags in Record.objects.values_list(
        "approved", "approved__equipment", "latest__equipment", "flags"
    ):
        lineage = [kind.pk for kind in tree.lineage(in_force if approved else latest)]
        records.update(lineage)
        flagged.update(lineage if flags else [])
    outline = [(kind, range(depth), records[kind.pk], flagged[kind.pk]) for kind, depth in tree.below()]
    return render(request, "library/equipment_types.html", {"outline": outline})


def type_page(request: HttpRequest, pk: int) -> HttpResponse:
    equipment, experience = visible_or_404(request, EquipmentType, pk=pk), Experience()
    records = queries.of_types(experience.tree.branch(pk))
    context = {
        "equipment": equipment,
        "wider": list(experience.tree.lineage(equipment.parent_id))[::-1],
        "narrower": experience.tree.children[pk],
        "table": tables.RecordTable(records, orderable=False, order_by="-lambda_du_per_h")
        if records
        else None,
        "yardsticks": [*experience.in_library(pk), *experience.published(pk)],
        "far_below": FAR_BELOW,
        "far_below_vendors": FAR_BELOW_VENDORS,
    }
    return render(request, "library/equipment_type.html", context)


def plot(request: HttpRequest, pk: int) -> HttpResponse:
    return as_plot(visible_or_404(request, EquipmentType, pk=pk))


def as_plot(equipment: EquipmentType) -> HttpResponse:
    headers = {
        "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'",
        "Cache-Control": "private, no-store",
    }
    return HttpResponse(rates_svg(equipment), "image/svg+xml", headers=headers)
