"""The mathematics of SIF verification, with no Django and no I/O.

`calculate(document).as_dict()` takes a SIF document to its result.
"""

from .analysis import calculate
from .assumptions import assumptions
from .document import parse_sif
from .errors import DocumentError, MethodNotApplicable
from .methods import DEFAULT_METHOD, METHODS
from .model import BETA_SCALINGS, MODES, ROLES, ROUTES, Element, Group, Sif, Target
from .result import ENGINE_VERSION, Result
from .vote import Vote, parse_vote

__all__ = [
    "BETA_SCALINGS",
    "DEFAULT_METHOD",
    "ENGINE_VERSION",
    "METHODS",
    "MODES",
    "ROLES",
    "ROUTES",
    "DocumentError",
    "Element",
    "Group",
    "MethodNotApplicable",
    "Result",
    "Sif",
    "Target",
    "Vote",
    "assumptions",
    "calculate",
    "parse_sif",
    "parse_vote",
]
