"""Latin hypercube samples of each uncertain rate, as factors on its mean."""

import hashlib
import json
import math
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..distributions import DEFAULT_ERROR_FACTOR, Z_95, factors
from ..model import Element, Sif, Uncertainty
from ..schedule import Array

_DEFAULT = Uncertainty(error_factor=DEFAULT_ERROR_FACTOR)


class UncertainRate(NamedTuple):
    """The tags that share a draw and a spread. `kind` is `record`, or `tag` for a tag that names none."""

    kind: str
    name: str
    spread: Uncertainty
    assumed: bool
    elements: tuple[Element, ...]

    def highest(self, samples: int) -> float:
        return float(_strata(self.spread, samples).max())

    def draw(self, samples: int) -> Array:
        """One factor from each stratum, in an order that follows from the name alone.

        A what-if then meets the same draws as the stored run, and differs only by what was changed.
        A hash, unlike a library's generator, gives the same order in every version.
        """
        stream = hashlib.shake_128(json.dumps([self.kind, self.name]).encode()).digest(8 * samples)
        return _strata(self.spread, samples)[np.argsort(np.frombuffer(stream, "<u8"))]


def uncertain_rates(sif: Sif) -> list[UncertainRate]:
    """In an order that does not depend on the document's. A rate of zero has no spread."""
    found = defaultdict(list)
    for element in sorted(sif.elements, key=lambda element: element.tag):
        if element.lambda_du:
            key = ("record", element.record) if element.record else ("tag", element.tag)
            found[*key, element.uncertainty].append(element)
    return [
        UncertainRate(kind, name, spread or _DEFAULT, spread is None, tuple(elements))
        for (kind, name, spread), elements in found.items()
    ]


@lru_cache(maxsize=64)
def _strata(spread: Uncertainty, samples: int) -> Array:
    """The mean of each equally likely slice. Midpoints would lose the part of the mean in the far tail."""
    from scipy import special  # Slow to import, and a point value has no need of it.

    edges = np.linspace(0, 1, samples + 1)
    # The share of the mean that lies below each edge.
    if shape := spread.gamma_shape:
        below = special.gammainc(shape + 1, shape * factors(spread, edges))
    else:
        assert spread.error_factor is not None
        below = special.ndtr(special.ndtri(edges) - math.log(spread.error_factor) / Z_95)
    return np.maximum(np.diff(below), 0.0) * samples
