from functools import reduce
from operator import or_
from typing import Any

import django_filters
from django import forms
from django.db.models import Q, QuerySet

from sildata.core.access import visible


class Search(django_filters.CharFilter):
    """Every word must occur in one of the fields, in any case: see `sildata.core.search`."""

    def __init__(self, *fields: str) -> None:
        self.searched = fields
        super().__init__(label="Search", widget=forms.SearchInput({"placeholder": "Search…"}))

    def filter(self, queryset: QuerySet, value: str) -> QuerySet:
        for word in value.split()[:20]:
            queryset = queryset.filter(self.matching(word))
        return queryset

    def matching(self, word: str) -> Q:
        return reduce(or_, (Q(**{f"{field}__icontains": word}) for field in self.searched))


class Id(django_filters.Filter):
    """A row's id, as links pass it. Pages do not show it."""

    field_class = forms.IntegerField

    def __init__(self, field_name: str, **options: Any) -> None:
        super().__init__(field_name, min_value=1, max_value=2**63 - 1, widget=forms.HiddenInput, **options)


class Named(django_filters.ModelChoiceFilter):
    """A choice among related objects, by their code or name."""

    def __init__(self, field_name: str, model: Any, by: str, label: str) -> None:
        super().__init__(
            field_name=field_name,
            queryset=lambda request: visible(request, model) if request else model.objects.none(),
            to_field_name=by,
            label=label,
            empty_label=f"Any {label.lower()}",
            error_messages={"invalid_choice": "There is no “%(value)s” that you can see."},
        )
