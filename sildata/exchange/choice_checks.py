from collections.abc import Collection

from django.core.exceptions import ValidationError

from sildata.exchange.cells.conventions import MARKS
from sildata.exchange.cells.dates import ORDERS
from sildata.exchange.cells.units import unit_named
from sildata.exchange.choices import SKIP, Choices
from sildata.exchange.tables import all_tables
from sildata.library.rows import MODE_UNITS

FREE = ("plant", "source", "encoding", "class", "prefix")


def check_choices(choices: Choices) -> None:
    """A misspelt choice must not be dropped in silence."""
    tables = all_tables()
    columns = [column for table in tables.values() for column in table.columns]
    fixed: dict[str, Collection[str]] = {
        "table": [*tables, SKIP],
        "dates": ORDERS,
        "decimal": MARKS,
        "failures": ("keep", "void"),
        "column": sorted({SKIP, *(column.name for column in columns)}),
    }
    units = {column.name: column.kind.units for column in columns if column.kind.units}
    units["rates"] = units["lambda_du"]
    for key, answer in (pair for answers in choices.values() for pair in answers.items()):
        kind, _, name = key.partition(":")
        if kind == "unit":
            if name not in units:
                _refuse(f"“{name}” is not a column with a unit. These are: {', '.join(sorted(units))}.")
            if not (unit_named(answer, units[name]) or (name == "rates" and answer in MODE_UNITS)):
                _refuse(f"“{answer}” is not a unit of {name}. Use one of: {', '.join(units[name])}.")
        elif kind in fixed:
            if answer not in fixed[kind]:
                _refuse(f"“{answer}” is not a choice for {key}. Use one of: {', '.join(fixed[kind])}.")
        elif kind not in FREE:
            _refuse(f"There is no choice “{key}”. The choices are: {', '.join([*fixed, 'unit', *FREE])}.")


def _refuse(message: str) -> None:
    raise ValidationError({"choices": message})
