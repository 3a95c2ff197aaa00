"""A calculation's result, and its form as JSON."""

import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass, fields
from typing import Any

from .comparison import MethodResult
from .methods.base import MethodDetail
from .methods.time_dependent.detail import Detail
from .model import HOURS_PER_YEAR
from .tree.cut_sets import CutSets
from .uncertainty.summary import Spread
from .verdict import Check, Sil

# Raise this with any change that can alter a figure, a verdict or a warning: runs and reports carry it.
ENGINE_VERSION = "2.0"


@dataclass(frozen=True, slots=True)
class SubsystemResult:
    name: str
    role: str | None
    vote: str
    pfd_avg: float
    pfh: float | None
    spurious_trip_rate: float
    fault_tolerance: int
    architecture_sil: int | None
    systematic_sil: int | None

    def as_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "role": self.role,
            "vote": self.vote,
            "pfd_avg": _finite(self.pfd_avg),
            "pfh": _finite(self.pfh),
            "spurious_trip_rate": _finite(self.spurious_trip_rate),
            "fault_tolerance": self.fault_tolerance,
            "sil": {"architecture": self.architecture_sil, "systematic": self.systematic_sil},
        }


@dataclass(frozen=True, slots=True)
class Result:
    """`assumptions` is None unless detail was asked for; `detail` also where it cannot be evaluated."""

    name: str
    method: str
    mode: str
    pfd_avg: float
    pfh: float | None
    pfh_without_safe_state: float | None
    spurious_trip_rate: float
    spurious_trip_rate_is_lower_bound: bool
    verdict: str
    meets_target: bool | None
    margin: float | None
    checks: tuple[Check, ...]
    sil: Sil
    warnings: tuple[str, ...]
    subsystems: tuple[SubsystemResult, ...]
    assumptions: tuple[str, ...] | None = None
    detail: Detail | None = None
    engine_version: str = ENGINE_VERSION
    method_details: tuple[MethodDetail, ...] = ()
    methods: tuple[MethodResult, ...] = ()
    uncertainty: Spread | None = None

    @property
    def mttfs_y(self) -> float | None:
        """The mean time to a spurious trip."""
        return 1 / (self.spurious_trip_rate * HOURS_PER_YEAR) if self.spurious_trip_rate else None

    def as_dict(self) -> dict[str, Any]:
        """Strict JSON: a value that is not finite becomes null."""
        data: dict[str, Any] = {
            "name": self.name,
            "method": self.method,
            "engine_version": self.engine_version,
            "mode": self.mode,
            "pfd_avg": _finite(self.pfd_avg),
            "pfh": _finite(self.pfh),
            "pfh_without_safe_state": _finite(self.pfh_without_safe_state),
            "spurious_trip_rate": _finite(self.spurious_trip_rate),
            "mttfs_y": _finite(self.mttfs_y),
            "spurious_trip_rate_is_lower_bound": self.spurious_trip_rate_is_lower_bound,
            "verdict": self.verdict,
            "meets_target": self.meets_target,
            "margin": _finite(self.margin),
            "checks": [
                {
                    "criterion": c.criterion,
                    "required": c.required,
                    "achieved": _finite(c.achieved),
                    "met": c.met,
                }
                for c in self.checks
            ],
            "sil": {
                "failure_measure": self.sil.failure_measure,
                "architecture": self.sil.architecture,
                "systematic": self.sil.systematic,
                "achieved": self.sil.achieved,
                "limited_by": list(self.sil.limited_by),
            },
            "warnings": list(self.warnings),
            "subsystems": [subsystem.as_dict() for subsystem in self.subsystems],
            "method_details": [asdict(detail) for detail in self.method_details],
        }
        if self.uncertainty:
            data["uncertainty"] = _plain(self.uncertainty) | {"inputs": _rows(self.uncertainty.inputs)}
        if self.assumptions is None:
            return data
        methods = [asdict(method) for method in self.methods]
        return data | {"assumptions": list(self.assumptions), "methods": methods} | _detail(self.detail)


def _detail(detail: Detail | None) -> dict[str, Any]:
    if detail is None:
        return dict.fromkeys(("pfd_max", "time_in_band", "contributions", "curve", "cut_sets", "importance"))
    return {
        "pfd_max": detail.pfd_max,
        "time_in_band": {str(sil): share for sil, share in enumerate(detail.time_in_band)},
        "contributions": [{"kind": c.kind, "name": c.name, "share": c.share} for c in detail.contributions],
        "curve": {"time_h": list(detail.curve.time_h), "pfd": list(detail.curve.pfd)},
        "cut_sets": _cut_sets(detail.ranking.cut_sets),
        "importance": _rows(detail.ranking.importance),
    }


def _cut_sets(cuts: CutSets | None) -> dict[str, Any] | None:
    if cuts is None:
        return None
    top = [row | {"events": [event._asdict() for event in row["events"]]} for row in _rows(cuts.top)]
    return {"count": cuts.count, "complete": cuts.complete, "top": top}


def _plain(record: Any) -> dict[str, Any]:
    values = ((field.name, getattr(record, field.name)) for field in fields(record))
    return {key: list(value) if isinstance(value, tuple) else value for key, value in values}


def _rows(records: Iterable[Any]) -> list[dict[str, Any]]:
    """To six digits: every run stores these tables, and no verdict rests on them."""
    return [
        {key: _finite(float(f"{v:.6g}")) if isinstance(v, float) else v for key, v in _plain(record).items()}
        for record in records
    ]


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None
