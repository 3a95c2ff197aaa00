"""From the figures that a source prints to the rates that a calculation takes, with the working shown."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from django.core.exceptions import ValidationError

from sildata.library.derivation import counted, plausibility, printed, spread
from sildata.library.derivation.figures import Figures

if TYPE_CHECKING:
    from sildata.library.models import Revision

__all__ = ["Figures", "derive"]

_STYLES = {
    "certificate": (printed.certificate, "lambda_du"),
    "pds": (printed.pds, "lambda_d"),
    "oreda": (counted.failure_modes, "modes"),
    "field": (counted.field_data, "samples"),
}


def derive(revision: "Revision") -> Figures:
    """Raises ValidationError, keyed by field."""
    if not revision.unit and any(getattr(revision, name) is not None for name in revision.IN_UNIT):
        raise ValidationError({"unit": "This is required."})
    _refuse(plausibility.entry_errors(revision))
    work_out, main_field = _STYLES[revision.style]
    try:
        figures = work_out(revision)
    except ValueError as error:
        raise ValidationError({main_field: str(error)}) from None
    _refuse(plausibility.result_errors(revision, figures, main_field))
    spread.apply(revision, figures)
    return figures


def _refuse(errors: Iterable[plausibility.Error]) -> None:
    by_field: dict[str, list[str]] = {}
    for name, text in errors:
        by_field.setdefault(name, []).append(text)
    if by_field:
        raise ValidationError(by_field)
