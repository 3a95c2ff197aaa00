"""A formula method's arithmetic, set out so that it can be redone on a calculator."""

import math
from typing import Any

from .document import parse_sif
from .errors import MethodNotApplicable
from .methods import get_method
from .methods.terms import Term
from .model import Sif


def worked_equations(sif: Sif | dict[str, Any], method: str = "iec61508") -> list[dict[str, Any]]:
    """For each subsystem its `name`, `vote` and `lines`, each {symbol, formula, with_numbers, value}.

    The lines `PFDavg` and `PFH` are the subsystem's figures, before the cap at 1; the SIF's are their sums.
    """
    if not isinstance(sif, Sif):
        sif = parse_sif(sif)
    chosen = get_method(method)
    if chosen.sheets is None:
        raise MethodNotApplicable(
            f"The {method} method is solved numerically, and has no equations to set out."
        )
    return [
        {
            "name": sheet.subsystem.name,
            "vote": str(sheet.subsystem.vote),
            "lines": [_line(symbol, term) for symbol, term in sheet.lines.items()],
        }
        for sheet in chosen.sheets(sif)
    ]


def _line(symbol: str, term: Term) -> dict[str, Any]:
    return {
        "symbol": symbol,
        "formula": term.text(numbers=False),
        "with_numbers": term.text(numbers=True),
        "value": term.value if math.isfinite(term.value) else None,
    }
