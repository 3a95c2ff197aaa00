from dataclasses import asdict, dataclass, field
from typing import Any

from calculations.engine import rate_bounds
from sildata.core import display, units


@dataclass
class Figures:
    """What calculations take from a revision. Rates are per hour."""

    # Those of lambda_du, lambda_dd, lambda_su and lambda_sd that the source gives. One left out is not zero.
    rates: dict[str, float]
    no_effect: float | None = None
    # Dangerous failures that the source counts per demand.
    pfd_fixed: float | None = None
    # `gamma_shape` or `error_factor` of λDU, or nothing.
    uncertainty: dict[str, float] = field(default_factory=dict)
    # The working, in sentences.
    steps: list[str] = field(default_factory=list)
    # Not stored, see `with_bounds`: the count that λDU rests on with no prior, and why it has no bounds.
    failures: int | None = None
    no_bounds: str = ""

    def stored(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if name not in ("failures", "no_bounds")}

    @property
    def dc(self) -> float | None:
        """Diagnostic coverage. None where the source gives no λDD."""
        if "lambda_dd" not in self.rates or not (dangerous := self.rates["lambda_dd"] + self.du):
            return None
        return self.rates["lambda_dd"] / dangerous

    @property
    def sff(self) -> float | None:
        """Safe failure fraction, with no-effect failures left out. None where the rates cannot tell it."""
        total, per_demand_only = sum(self.rates.values()), self.pfd_fixed and not self.du
        return 1 - self.du / total if total and len(self.rates) > 1 and not per_demand_only else None

    @property
    def mtbf_h(self) -> float | None:
        """Over all the failures that the source gives, no-effect failures included."""
        total = sum(self.rates.values()) + (self.no_effect or 0)
        return 1 / total if total else None

    @property
    def du(self) -> float:
        return self.rates["lambda_du"]

    @property
    def bounds(self) -> tuple[float, float, float] | None:
        """The 5th percentile of λDU, its 70% upper bound and its 95th percentile."""
        return rate_bounds(self.du, **self.document_uncertainty) if self.uncertainty and self.du else None

    @property
    def document_uncertainty(self) -> dict[str, Any]:
        """The `uncertainty` of an element in a SIF document."""
        return self.uncertainty if self.failures is None else self.uncertainty | {"failures": self.failures}


def in_unit(per_hour: float, unit: str) -> float:
    return units.scale(per_hour, times=units.RATE_HOURS[unit])


def rounded(value: float, digits: int = 4) -> float:
    return float(f"{value:.{digits}g}")


def short(value: float | None, digits: int = 4) -> str:
    """A derived figure, to as many digits as are needed to redo the sum."""
    return display.number(None if value is None else rounded(value, digits))


def rate_text(per_hour: float, unit: str, digits: int = 4) -> str:
    return f"{short(in_unit(per_hour, unit), digits)} {unit_text(unit)}"


def share_text(share: float | None) -> str:
    """Never rounded up: 89.96% is not the 90% that Route 1H asks for."""
    return display.MISSING if share is None else f"{int(round(share * 1000, 9)) / 10:.1f}%"


def unit_text(unit: str) -> str:
    return unit if unit == "FIT" else units.RATE_NAMES[unit]
