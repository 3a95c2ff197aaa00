"""From a risk assessment to the target that it sets."""

from .lopa import LAYER_KINDS, Cause, Layer, Lopa, lopa_warnings, sum_warnings, together
from .machinery import PFH_LIMITS_BY_PL, REQUIRED_PL, performance_level, pl_requirement
from .matrix import Matrix, read_matrix
from .requirement import LEVELS, Requirement, strictest
from .risk_graph import DEMANDS, OUTCOMES, ROW_OF, UKOOA, Calibration, graph_level, read_outcomes

__all__ = [
    "DEMANDS",
    "LAYER_KINDS",
    "LEVELS",
    "OUTCOMES",
    "PFH_LIMITS_BY_PL",
    "REQUIRED_PL",
    "ROW_OF",
    "UKOOA",
    "Calibration",
    "Cause",
    "Layer",
    "Lopa",
    "Matrix",
    "Requirement",
    "graph_level",
    "lopa_warnings",
    "performance_level",
    "pl_requirement",
    "read_matrix",
    "read_outcomes",
    "strictest",
    "sum_warnings",
    "together",
]
