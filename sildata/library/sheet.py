"""A revision's derived figures as text, for its page and its form."""

from typing import Any

from sildata.core import display, units
from sildata.core.fields import label_of
from sildata.library.derivation.figures import in_unit, rate_text, share_text, short, unit_text
from sildata.library.flags import sff_doubt
from sildata.library.models import Revision


def sheet(revision: Revision) -> dict[str, Any]:
    figures, unit = revision.figures, revision.shown_unit
    fields = {field.name: field for field in Revision._meta.fields}
    rates = {name: figures.rates.get(name) for name in Revision.RATES} | {
        "lambda_no_effect": figures.no_effect
    }
    facts = {
        "Diagnostic coverage": share_text(figures.dc),
        "SFF": share_text(figures.sff),
        "MTBF": f"{short(figures.mtbf_h / units.HOURS_IN['y'], 3)} years"
        if figures.mtbf_h
        else display.MISSING,
    }
    if figures.pfd_fixed:
        facts["Fixed PFD"] = f"{short(figures.pfd_fixed)} per demand"
    if bounds := figures.bounds:
        low, p70, high = bounds
        facts["λDU, 90% interval"] = f"{short(in_unit(low, unit), 3)} to {rate_text(high, unit, 3)}"
        facts["λDU, 70% upper bound"] = rate_text(p70, unit)
    elif figures.no_bounds:
        facts["λDU, bounds"] = f"None. {figures.no_bounds}"
    return {
        "unit": unit_text(unit),
        "rates": [
            (label_of(fields[name]), short(None if rate is None else in_unit(rate, unit), 6), short(rate, 6))
            for name, rate in rates.items()
        ],
        "facts": facts,
        "steps": figures.steps,
        "sff_doubt": sff_doubt(revision),
    }
