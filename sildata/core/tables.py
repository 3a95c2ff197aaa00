from collections.abc import Callable
from typing import Any

import django_tables2 as tables

from sildata.core.display import MISSING


class Table(tables.Table):
    class Meta:
        default = MISSING
        attrs = {"class": "table table-hover"}


class Figure(tables.Column):
    """A number, aligned for comparing down the column."""

    def __init__(self, show: Callable[[Any], str], verbose_name: str, **options: Any) -> None:
        self.show = show
        super().__init__(verbose_name, attrs={"cell": {"class": "figure-cell"}}, **options)

    def render(self, value: Any) -> str:
        return self.show(value)


def key_column(verbose_name: str) -> tables.Column:
    """The column that names the row and links to its page."""
    return tables.Column(verbose_name, linkify=True, attrs={"td": {"class": "key-cell"}})
