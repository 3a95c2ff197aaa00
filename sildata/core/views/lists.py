from typing import Any

from django.db.models import QuerySet
from django.http import QueryDict
from django_filters.views import FilterView
from django_tables2 import RequestConfig, Table
from django_tables2.rows import BoundRows

from sildata.core.access import visible
from sildata.core.paging import CappedPaginator

PER_PAGE = 50


class ObjectList(FilterView):
    """A searchable, sortable, paged table."""

    template_name = "core/list.html"
    table_class: type[Table]
    title: str
    # Shown while there is nothing to list: what these are, and how to get the first.
    when_empty: str
    # Shown instead to those whose role lets them add none.
    when_empty_for_viewers = "There is nothing to list yet."
    importable = False
    add_url = ""
    add_label = ""
    default_filters: dict[str, str] = {}

    def get_queryset(self) -> QuerySet:
        return visible(self.request, super().get_queryset())

    def get_filterset_kwargs(self, filterset_class: type) -> dict[str, Any]:
        data = QueryDict(mutable=True)
        data.update(self.default_filters | self.request.GET.dict())
        return super().get_filterset_kwargs(filterset_class) | {"data": data}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        table = self.table_class(self.object_list)
        RequestConfig(self.request, paginate=False).configure(table)
        # Ties would otherwise let a row appear on two pages, and another on none.
        rows = table.data.data
        table.data.data = rows.order_by(*rows.query.order_by, "pk")
        table.paginator = CappedPaginator(table.data.data, PER_PAGE)
        table.page = table.paginator.get_page(self.request.GET.get("page"))
        table.page.object_list = BoundRows(table.page.object_list, table)
        nothing_yet = not table.paginator.count and not self.get_queryset().exists()
        return super().get_context_data(**kwargs) | {"table": table, "nothing_yet": nothing_yet}
