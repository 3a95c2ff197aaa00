"""The mathematics of SIF verification, with no Django and no I/O.

`calculate(document).as_dict()` takes a SIF document to its result.
"""

from .analysis import calculate
from .assumptions import assumptions
from .document import parse_sif
from .errors import DocumentError, MethodNotApplicable
from .estimators import (
    error_factor_from_bounds,
    error_factor_from_sd,
    estimate_from_failures,
    estimate_from_samples,
    gamma_shape_from_bounds,
    gamma_shape_from_sd,
    rate_bounds,
)
from .limits import MAX_CHANNELS, MAX_SAMPLES
from .methods import DEFAULT_METHOD, METHODS
from .model import BETA_SCALINGS, MODES, REPAIR_PHILOSOPHIES, ROLES, ROUTES, Element, Group, Sif, Target
from .rate_update import RateUpdate, update_rate
from .result import ENGINE_VERSION, Result
from .tree.mef import open_psa
from .tree.picture import fault_tree
from .vote import Vote, parse_vote
from .worked import worked_equations

__all__ = [
    "BETA_SCALINGS",
    "DEFAULT_METHOD",
    "ENGINE_VERSION",
    "MAX_CHANNELS",
    "MAX_SAMPLES",
    "METHODS",
    "MODES",
    "REPAIR_PHILOSOPHIES",
    "ROLES",
    "ROUTES",
    "DocumentError",
    "Element",
    "Group",
    "MethodNotApplicable",
    "RateUpdate",
    "Result",
    "Sif",
    "Target",
    "Vote",
    "assumptions",
    "calculate",
    "error_factor_from_bounds",
    "error_factor_from_sd",
    "estimate_from_failures",
    "estimate_from_samples",
    "fault_tree",
    "gamma_shape_from_bounds",
    "gamma_shape_from_sd",
    "open_psa",
    "parse_sif",
    "parse_vote",
    "rate_bounds",
    "update_rate",
    "worked_equations",
]
