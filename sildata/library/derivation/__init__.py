"""From the figures that a source prints to the rates that a calculation takes, with the working shown."""

from typing import TYPE_CHECKING

from django.core.exceptions import ValidationError

from sildata.core import display, units
from sildata.library.derivation import counted, printed, spread
from sildata.library.derivation.figures import Figures

if TYPE_CHECKING:
    from sildata.library.models import Revision

__all__ = ["Figures", "derive"]

# Per hour. A rate outside these is almost surely in another unit than the one stated.
PLAUSIBLE_RATES = (1e-12, 1e-2)
_STYLES = {
    "certificate": (printed.certificate, "lambda_du"),
    "pds": (printed.pds, "lambda_d"),
    "oreda": (counted.failure_modes, "modes"),
    "field": (counted.field_data, "samples"),
}


def derive(revision: "Revision") -> Figures:
    """Raises ValidationError, keyed by field."""
    _check_unit(revision)
    work_out, main_field = _STYLES[revision.style]
    try:
        figures = work_out(revision)
    except ValueError as error:
        raise ValidationError({main_field: str(error)}) from None
    if (highest := max(figures.rates.values())) > PLAUSIBLE_RATES[1]:
        raise ValidationError(
            {main_field: f"This gives {highest:.1E} per hour, too high for a real device. Check the units."}
        )
    spread.apply(revision, figures)
    return figures


def _check_unit(revision: "Revision") -> None:
    entered = {name: rate for name in revision.IN_UNIT if (rate := getattr(revision, name)) is not None}
    if entered and not revision.unit:
        raise ValidationError({"unit": "This is required."})
    low, high = PLAUSIBLE_RATES
    errors = {}
    for name, rate in entered.items():
        per_hour = units.per_hour(rate, revision.unit)
        if name.startswith("lambda") and rate and not low <= per_hour <= high:
            errors[name] = (
                f"{display.number(rate)} {revision.get_unit_display()} is too "
                f"{'high' if per_hour > high else 'low'} for a real device. Check the unit."
            )
    if errors:
        raise ValidationError(errors)
