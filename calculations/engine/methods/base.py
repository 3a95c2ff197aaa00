"""What a calculation method is, and what it returns."""

from collections.abc import Callable
from dataclasses import dataclass

from ..model import Sif


@dataclass(frozen=True, slots=True)
class Measures:
    """`pfh` is None under a method that has no formula for it."""

    pfd_avg: float
    pfh: float | None


@dataclass(frozen=True, slots=True)
class Figures:
    total: Measures
    subsystems: tuple[Measures, ...]
    pfh_without_safe_state: float | None = None
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Method:
    """`evaluate` raises MethodNotApplicable for a SIF that the method cannot express."""

    name: str
    label: str
    evaluate: Callable[[Sif], Figures]
    assumptions: Callable[[Sif], list[str]]
