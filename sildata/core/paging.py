"""Pages of long lists. The database sorts only the keys, and joins the rest for one page."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet

# A list up to this long is found and counted in one go, which halves the cost of a search.
SHORT = 1000


def keys_of(rows: QuerySet) -> QuerySet:
    return rows.values_list("pk", flat=True)


def rows_with(rows: QuerySet, keys: Sequence[Any]) -> list[Any]:
    """In the order of the keys, less any that has stopped matching meanwhile."""
    found = {row.pk: row for row in rows.order_by().filter(pk__in=keys)}
    return [found[key] for key in keys if key in found]


class KeyPaginator(Paginator):
    object_list: Any

    @cached_property
    def _first_keys(self) -> list[Any]:
        return list(keys_of(self.object_list)[:SHORT])

    @cached_property
    def count(self) -> int:
        return len(self._first_keys) if len(self._first_keys) < SHORT else self._count_long()

    def _count_long(self) -> int:
        return self.object_list.count()

    def page(self, number: Any) -> Page:
        number = self.validate_number(number)
        start, stop = (number - 1) * self.per_page, number * self.per_page
        keys = self._first_keys if min(stop, self.count) <= SHORT else keys_of(self.object_list)
        return Page(rows_with(self.object_list, list(keys[start:stop])), number, self)


class CappedPaginator(KeyPaginator):
    """For people, who filter a list of millions and do not page through it."""

    most = 100_000
    capped = False

    def _count_long(self) -> int:
        count = keys_of(self.object_list).order_by()[: self.most + 1].count()
        self.capped = count > self.most
        return min(count, self.most)
