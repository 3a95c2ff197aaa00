"""A figure that lies exactly on a limit, which floating point can put on either side of it."""

from collections.abc import Iterable
from dataclasses import replace

from .bands import PFD_LIMITS, PFH_LIMITS
from .methods.base import Figures, Measures
from .model import Sif
from .old_rules import old_rules
from .spurious_trips import SpuriousTrips


def noise() -> float:
    """The relative error of the arithmetic, with room to spare. No input is known this well."""
    return 0.0 if old_rules().last_bit_decides else 1e-12


def settled(sif: Sif, figures: Figures) -> Figures:
    """Without this, a fixed PFD of 1E-04 is integrated to 9.999999999999999E-05, and reaches SIL 4."""
    subsystems = tuple(_measures(sif, each) for each in figures.subsystems)
    return replace(figures, total=_measures(sif, figures.total), subsystems=subsystems)


def settled_trips(sif: Sif, trips: SpuriousTrips) -> SpuriousTrips:
    limit = sif.target.spurious_trip_rate
    return replace(trips, rate=_snapped(trips.rate, (limit,))) if limit else trips


def _measures(sif: Sif, measures: Measures) -> Measures:
    return Measures(
        _snapped(measures.pfd_avg, (*PFD_LIMITS, sif.target.pfd)),
        measures.pfh and _snapped(measures.pfh, (*PFH_LIMITS, sif.target.pfh)),
        measures.pfh_while_working,
    )


def _snapped(value: float, limits: Iterable[float | None]) -> float:
    room = noise() * value
    return next((limit for limit in limits if limit and abs(value - limit) <= room), value)
