"""The calculation methods. A new one is a module with a `METHOD`, added to the registry below."""

from ..errors import MethodNotApplicable
from . import iec61508, isa_tr84, markov, pds, smith, split_coverage, time_dependent
from .base import Method

_MODULES = (time_dependent, iec61508, isa_tr84, smith, split_coverage, pds, markov)
_REGISTRY: dict[str, Method] = {module.METHOD.name: module.METHOD for module in _MODULES}

METHODS = {name: method.label for name, method in _REGISTRY.items()}
DEFAULT_METHOD = time_dependent.METHOD.name


def get_method(name: str) -> Method:
    if not isinstance(name, str) or name not in _REGISTRY:
        raise MethodNotApplicable(f"There is no method {name!r}. Choose one of {', '.join(METHODS)}.")
    return _REGISTRY[name]
