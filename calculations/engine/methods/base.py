"""What a calculation method is, and what it returns."""

from collections.abc import Callable
from dataclasses import dataclass

from ..model import Sif
from ..spurious_trips import SpuriousTrips
from .sheet import Sheet


@dataclass(frozen=True, slots=True)
class Measures:
    """`pfh` is None under a method that has no formula for it.

    `pfh_while_working` is set where the function is so often failed that `pfh` understates its failure rate.
    """

    pfd_avg: float
    pfh: float | None
    pfh_while_working: float | None = None


@dataclass(frozen=True, slots=True)
class MethodDetail:
    """A figure that only one method gives."""

    key: str
    label: str
    value: float


@dataclass(frozen=True, slots=True)
class Figures:
    """`trips` is set by a method with a trip rate of its own. `defeated_h` is the time wholly in bypass."""

    total: Measures
    subsystems: tuple[Measures, ...]
    pfh_without_safe_state: float | None = None
    warnings: tuple[str, ...] = ()
    details: tuple[MethodDetail, ...] = ()
    trips: SpuriousTrips | None = None
    defeated_h: float = 0.0


@dataclass(frozen=True, slots=True)
class Method:
    """`evaluate` raises MethodNotApplicable for a SIF that the method cannot express.

    A formula method has `sheets`. `safe_state` says that PFH omits the last channel's detected failures.
    """

    name: str
    label: str
    evaluate: Callable[[Sif], Figures]
    assumptions: Callable[[Sif], list[str]]
    sheets: Callable[[Sif], list[Sheet]] | None = None
    safe_state: bool = True
