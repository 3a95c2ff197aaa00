"""Rates may carry their unit in the cell, the header or the unit column. A revision has one."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from sildata.core.units import RATE_HOURS, RATE_NAMES
from sildata.exchange.cells.quantities import Printed
from sildata.exchange.cells.units import RATES, unit_named
from sildata.exchange.choices import Undecided
from sildata.library.models import Revision


def in_one_unit(given: Mapping[str, Any], base: Revision | None, chosen: str) -> dict[str, Any]:
    values = dict(given)
    printed = {name: value for name, value in given.items() if isinstance(value, Printed)}
    stated = given.get("unit")
    if stated and (other := {rate.unit for rate in printed.values() if rate.from_header} - {stated}):
        raise ValueError(f"The row's unit is {stated}, but a header says {other.pop()}. Remove one of them.")
    if not stated and any(rate.unit is None and rate.number for rate in printed.values()):
        stated = unit_named(chosen, RATES)
        if not stated:
            raise Undecided(
                "unit:rates", "The rates have no unit, in a column or in their headers.", RATE_NAMES
            )
    unit = stated or next((rate.unit for rate in printed.values() if rate.unit), None)
    kept = [name for name in Revision.IN_UNIT if name not in given and getattr(base, name, None) is not None]
    if not unit:
        if not (printed or kept):
            return values
        unit = (base and base.unit) or "FIT"  # they are all zero, or left as they are
    values |= {name: _convert(rate.number, rate.unit or unit, unit) for name, rate in printed.items()}
    if base and base.unit != unit:
        # A rate whose column is left out keeps its size, not its digits.
        values |= {name: _convert(Decimal(str(getattr(base, name))), base.unit, unit) for name in kept}
    return values | {"unit": unit}


def _convert(number: Decimal, unit: str, to: str) -> float:
    return float(number * RATE_HOURS[to] / RATE_HOURS[unit])
