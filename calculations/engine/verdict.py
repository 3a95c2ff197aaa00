"""Compares a SIF's figures with its target."""

from dataclasses import dataclass

from .architecture import Allowance
from .bands import PFD_LIMITS, PFH_LIMITS, sil_band
from .limits import FEWEST_SOUND_SAMPLES
from .methods.base import Measures
from .model import Sif, Target
from .old_rules import old_rules
from .spurious_trips import SpuriousTrips
from .uncertainty.summary import Spread

_ROUTE_2H_CONFIDENCE = 0.9


@dataclass(frozen=True, slots=True)
class Check:
    """`met` is None where the data do not settle it."""

    criterion: str
    required: float
    achieved: float | None
    met: bool | None


@dataclass(frozen=True, slots=True)
class Sil:
    """Each from 0 to 4, or None for not assessed."""

    failure_measure: int | None
    architecture: int | None
    systematic: int | None
    achieved: int | None
    limited_by: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Judgement:
    checks: tuple[Check, ...]
    sil: Sil

    @property
    def meets_target(self) -> bool | None:
        outcomes = {check.met for check in self.checks}
        if False in outcomes:
            return False
        return True if outcomes == {True} else None

    @property
    def verdict(self) -> str:
        if not self.checks:
            return "no_target"
        return {True: "meets", False: "misses", None: "not_assessed"}[self.meets_target]

    @property
    def margin(self) -> float | None:
        """The tightest PFDavg or PFH limit, divided by the calculated value."""
        measures = (check for check in self.checks if check.criterion in ("pfd_avg", "pfh"))
        return min((check.required / check.achieved for check in measures if check.achieved), default=None)


def implied_sil(target: Target) -> int:
    """The band in which the numeric targets lie; 0 for none."""
    return max(sil_band(target.pfd or 1.0, PFD_LIMITS), sil_band(target.pfh or 1.0, PFH_LIMITS))


def target_is_of_wrong_kind(sif: Sif) -> bool:
    """It limits only the measure of the other mode, so meeting it shows nothing."""
    target = sif.target
    own, other = (target.pfd, target.pfh) if sif.low_demand else (target.pfh, target.pfd)
    return bool(other and not (own or target.sil)) and not old_rules().any_limit_passes


def pfh_is_complete(sif: Sif) -> bool:
    """A device known only by a PFD has no frequency of failure, so PFH leaves it out."""
    return not any(element.pfd_fixed for element in sif.elements)


def failure_measure_sil(sif: Sif, measures: Measures) -> int | None:
    """The band of the measure on which the SIF's mode is judged."""
    if sif.low_demand:
        return sil_band(measures.pfd_avg, PFD_LIMITS)
    if measures.pfh is None or not pfh_is_complete(sif):
        return None
    band = sil_band(measures.pfh, PFH_LIMITS)
    return band if band == sil_band(measures.pfh_while_working or measures.pfh, PFH_LIMITS) else None


def measure_checks(sif: Sif, measures: Measures) -> list[Check]:
    target = sif.target
    pfd_band = PFD_LIMITS[target.sil - 1] if target.sil and sif.low_demand else None
    pfh_band = PFH_LIMITS[target.sil - 1] if target.sil and not sif.low_demand else None
    while_working = _limit_check("pfh", measures.pfh_while_working or 0.0, target.pfh, pfh_band, True)
    pfh_is_sound = pfh_is_complete(sif) and all(check.met for check in while_working)
    can_pass = not target_is_of_wrong_kind(sif)
    return [
        *_limit_check("pfd_avg", measures.pfd_avg, target.pfd, pfd_band, conclusive=can_pass),
        *_limit_check("pfh", measures.pfh, target.pfh, pfh_band, conclusive=can_pass and pfh_is_sound),
    ]


def judge(
    sif: Sif,
    measures: Measures,
    trips: SpuriousTrips,
    architecture: Allowance,
    systematic: Allowance,
    spread: Spread | None,
) -> Judgement:
    target, checks = sif.target, measure_checks(sif, measures)
    if required := target.sil or implied_sil(target):
        # Route 2H also asks for 90% confidence in the failure measure, which a point value cannot show.
        route_2h = sif.architecture_route == "2h"
        confidence = _confidence_check(spread) if route_2h else []
        checks.append(_sil_check("architecture", required, architecture, bool(confidence) or not route_2h))
        checks += confidence
        checks.append(_sil_check("systematic", required, systematic, conclusive=True))
    checks += _limit_check(
        "spurious_trip_rate", trips.rate, target.spurious_trip_rate, None, not trips.tags_without_safe_rate
    )
    if sif.response_time_s is not None and sif.process_safety_time_s is not None:
        in_time = sif.response_time_s < sif.process_safety_time_s
        # Being in time is no pass for a SIF that has no target.
        if checks or not in_time:
            checks.append(Check("response_time", sif.process_safety_time_s, sif.response_time_s, in_time))
    band = failure_measure_sil(sif, measures)
    return Judgement(tuple(checks), _sil(band, architecture.sil, systematic.sil))


def _limit_check(
    criterion: str, value: float | None, target: float | None, band_limit: float | None, conclusive: bool
) -> list[Check]:
    """A value may equal its numeric target, but must lie below the limit of its band."""
    limits = [limit for limit in (target, band_limit) if limit is not None]
    if not limits:
        return []
    if value is None:
        return [Check(criterion, min(limits), None, None)]
    within = value <= min(limits) and value != band_limit
    return [Check(criterion, min(limits), value, _outcome(within, conclusive))]


def _confidence_check(spread: Spread | None) -> list[Check]:
    if spread is None or spread.p_meets_target is None:
        return []
    met = _outcome(spread.p_meets_target >= _ROUTE_2H_CONFIDENCE, spread.samples >= FEWEST_SOUND_SAMPLES)
    return [Check("confidence", _ROUTE_2H_CONFIDENCE, spread.p_meets_target, met)]


def _sil_check(criterion: str, required: int, allowance: Allowance, conclusive: bool) -> Check:
    met = _outcome(allowance.at_best >= required, conclusive and allowance.assessed)
    return Check(criterion, required, allowance.sil, met)


def _outcome(passes: bool, conclusive: bool) -> bool | None:
    """Missing data can hide a failure, but cannot undo one."""
    return None if passes and not conclusive else passes


def _sil(failure_measure: int | None, architecture: int | None, systematic: int | None) -> Sil:
    parts = {"failure_measure": failure_measure, "architecture": architecture, "systematic": systematic}
    known = [sil for sil in parts.values() if sil is not None]
    achieved = min(known) if len(known) == len(parts) or 0 in known else None
    limited_by = tuple(name for name, sil in parts.items() if sil is not None and sil == achieved)
    return Sil(failure_measure, architecture, systematic, achieved, limited_by)
