"""Paging, filtering and ordering. A list never ignores part of a question."""

from typing import Any

from django.core.paginator import Paginator
from django.db.models import QuerySet
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework.exceptions import ValidationError
from rest_framework.fields import IntegerField
from rest_framework.filters import OrderingFilter
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request
from rest_framework.response import Response

from sildata.core.paging import KeyPaginator

COMMON_PARAMETERS = {"page", "page_size", "ordering", "format"}


class Pages(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000
    page_size_query_description = f"Rows on a page: {page_size} by default, and at most {max_page_size:,}."
    invalid_page_message = "The list has no page {page_number}. Follow `next` until it is null."
    warning = ""

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any] | None:
        self.django_paginator_class = KeyPaginator if isinstance(queryset, QuerySet) else Paginator
        return super().paginate_queryset(queryset, request, view)

    def get_page_size(self, request: Request) -> int:
        asked = _number(request, "page_size", self.page_size)
        if asked > self.max_page_size:
            # Not an error: programs that ask for too many and then follow `next` must keep working.
            self.warning = f"A page has at most {self.max_page_size:,} rows, not {asked:,}. Follow `next`."
        return min(asked, self.max_page_size)

    def get_paginated_response(self, data: Any) -> Response:
        response = super().get_paginated_response(data)
        if self.warning:
            response.data = {"warning": self.warning, **response.data}
        return response

    def get_paginated_response_schema(self, schema: Any) -> Any:
        page = super().get_paginated_response_schema(schema)
        page["properties"]["warning"] = {
            "type": "string",
            "description": "Only if `page_size` was too large.",
        }
        return page

    def get_page_number(self, request: Request, paginator: Any) -> int:
        return _number(request, "page", 1)


def _number(request: Request, name: str, default: int) -> int:
    try:
        return IntegerField(min_value=1).run_validation(request.query_params.get(name, default))
    except ValidationError as error:
        raise ValidationError({name: error.detail}) from None


class StrictFilters(DjangoFilterBackend):
    def filter_queryset(self, request: Request, queryset: QuerySet, view: Any) -> QuerySet:
        filterset = self.get_filterset_class(view, queryset)
        known = set(filterset.base_filters) if filterset else set()
        if unknown := set(request.query_params) - known - COMMON_PARAMETERS:
            message = f"No such filter. The filters are: {', '.join(sorted(known)) or 'none'}."
            raise ValidationError({name: [message] for name in sorted(unknown)})
        if repeated := [name for name, values in request.query_params.lists() if len(values) > 1]:
            raise ValidationError({name: ["Give it only once."] for name in repeated})
        return super().filter_queryset(request, queryset, view)


class StableOrdering(OrderingFilter):
    def get_ordering(self, request: Request, queryset: QuerySet, view: Any) -> list[str]:
        asked = [term.strip() for term in request.query_params.get("ordering", "").split(",") if term.strip()]
        known = getattr(view, "ordering_fields", ())
        if any(term.removeprefix("-") not in known for term in asked):
            raise ValidationError({"ordering": [f"Order by any of: {', '.join(known)}."]})
        # A view may sort a field by something other than its column.
        aliases = getattr(view, "ordering_aliases", {})
        return [*("-" * t.startswith("-") + aliases.get(t.lstrip("-"), t.lstrip("-")) for t in asked), "pk"]
