"""The import tables. To add one, write a module like `demands` and name it in `MODULES`."""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sildata.exchange.tables.base import Table

# In the order of loading: a table comes after those whose rows it names.
MODULES = [
    "sources",
    "equipment_types",
    "record_parts",
    "rates",
    "plants",
    "tags",
    "sifs",
    "groups",
    "assessments",
    "lopa",
    "plan_options",
    "device_changes",
    "tests",
    "failures",
    "maintenance",
    "demands",
    "bypasses",
    "follow_up",
]


@cache
def all_tables() -> "dict[str, Table]":
    tables = [table for module in MODULES for table in import_module(f"{__name__}.{module}").TABLES]
    return {table.name: table for table in tables}
