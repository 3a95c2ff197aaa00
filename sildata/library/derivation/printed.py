"""Sources that print rates by class: certificates and the SERH, and the PDS data handbook."""

from typing import TYPE_CHECKING

from django.core.exceptions import ValidationError

from sildata.core import units
from sildata.core.display import number, percent
from sildata.library.derivation.figures import Figures, rounded, short, unit_text

if TYPE_CHECKING:
    from sildata.library.models import Revision

# Printed figures have one or two digits. Beyond this factor, they differ by more than rounding.
_ROUNDING = 2


def certificate(revision: "Revision") -> Figures:
    if revision.lambda_du is None:
        raise ValidationError({"lambda_du": "This is required."})
    return as_entered(revision)


def as_entered(revision: "Revision") -> Figures:
    entered = {name: getattr(revision, name) for name in revision.RATES}
    no_effect = revision.lambda_no_effect
    return Figures(
        {name: units.per_hour(rate, revision.unit) for name, rate in entered.items() if rate is not None},
        None if no_effect is None else units.per_hour(no_effect, revision.unit),
    )


def pds(revision: "Revision") -> Figures:
    dangerous = (revision.lambda_d, revision.coverage_d, revision.lambda_du)
    if dangerous.count(None) > 1:
        missing = "lambda_d" if revision.lambda_d is None else "coverage_d"
        raise ValidationError({missing: "Give at least two of λD, its coverage cD and λDU."})
    figures = as_entered(revision)
    _split(figures, "D", revision.unit, *dangerous)
    _split(figures, "S", revision.unit, revision.lambda_s, revision.coverage_s, revision.lambda_su)
    if (share := revision.random_share) is not None:
        figures.steps.append(
            f"A share r = {percent(share)} of λDU is random hardware failure. "
            "Calculations use the systematic rest as well."
        )
    return figures


def _split(
    figures: Figures, kind: str, unit: str, total: float | None, coverage: float | None, hidden: float | None
) -> None:
    """Into undetected and detected, for the dangerous (D) or the safe (S) failures."""
    key, per = kind.lower(), unit_text(unit)
    if total is None:
        if hidden is None or coverage is None:
            return
        if coverage == 1:
            raise ValidationError({f"lambda_{key}": f"With a coverage of 100%, give λ{kind} as well."})
        total = hidden / (1 - coverage)
        figures.steps.append(
            f"λ{kind} = λ{kind}U / (1 − c{kind}) = {number(hidden)} / (1 − {percent(coverage)}) "
            f"= {short(total)} {per}."
        )
    elif hidden is not None and hidden > total:
        raise ValidationError({f"lambda_{key}u": f"Cannot be more than λ{kind}."})
    elif coverage is not None:
        derived = rounded(total * (1 - coverage), 12)
        figures.steps.append(
            f"λ{kind}U = λ{kind} × (1 − c{kind}) = {number(total)} × (1 − {percent(coverage)}) "
            f"= {short(derived)} {per}."
        )
        if hidden is not None and hidden != derived:
            if derived and not 1 / _ROUNDING <= hidden / derived <= _ROUNDING:
                message = f"λ{kind} and c{kind} give {short(derived)}. Check these three figures."
                raise ValidationError({f"lambda_{key}u": message})
            figures.steps.append(f"The source prints λ{kind}U = {number(hidden)}. The higher one is used.")
        hidden = max(hidden or 0, derived)
    elif hidden is None:
        hidden = total
        figures.steps.append(f"No coverage c{kind} is given, so all of λ{kind} counts as undetected.")
    detected = rounded(total - hidden, 12)
    figures.steps.append(f"λ{kind}D = λ{kind} − λ{kind}U = {short(detected)} {per}.")
    figures.rates[f"lambda_{key}u"] = units.per_hour(hidden, unit)
    figures.rates[f"lambda_{key}d"] = units.per_hour(detected, unit)
