"""Layer of protection analysis: f = f_initiating × ΠPFD × Πmodifiers, summed over the causes."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from ..bands import PFD_LIMITS, PFH_LIMITS
from ..model import HOURS_PER_YEAR
from .requirement import Requirement, as_limit, band_of, exact

# The PFD of a layer that is worth a risk reduction of 10.
TENFOLD = 0.1


class LayerKind(NamedTuple):
    label: str
    protects: bool  # a protection layer, and not a modifier
    before_sif: bool  # it spares the SIF a demand


LAYER_KINDS = {
    "control_loop": LayerKind("Control loop (BPCS)", True, True),
    "alarm": LayerKind("Alarm and operator action", True, True),
    "other_before": LayerKind("Other layer, acting before the SIF", True, True),
    "relief": LayerKind("Relief device", True, False),
    "containment": LayerKind("Bund or other containment", True, False),
    "other_after": LayerKind("Other layer, acting after the SIF", True, False),
    "enabling": LayerKind("Enabling condition", False, True),
    "ignition": LayerKind("Probability of ignition", False, False),
    "presence": LayerKind("Probability that someone is present", False, False),
    "injury": LayerKind("Probability of injury", False, False),
    "other_modifier": LayerKind("Other conditional modifier", False, False),
}


@dataclass(frozen=True, slots=True)
class Layer:
    """A protection layer with its PFD, or a modifier with its probability."""

    name: str
    kind: str
    probability: float
    equipment: str = ""
    basis: str = ""


@dataclass(frozen=True, slots=True)
class Cause:
    """With `opportunities_per_y`, `frequency` is per opportunity; otherwise per year."""

    name: str
    frequency: float
    opportunities_per_y: float | None = None
    equipment: str = ""
    basis: str = ""
    layers: tuple[Layer, ...] = ()

    @property
    def identity(self) -> tuple[str, frozenset[str]]:
        """Tells one cause in two worksheets from two loops that are both called “Control fails”."""
        return self.name.casefold(), frozenset(_tags(self.equipment))

    @property
    def initiating_per_y(self) -> float:
        return exact(self.frequency * (self.opportunities_per_y or 1))

    @property
    def demands_per_y(self) -> float:
        before = (layer.probability for layer in self.layers if LAYER_KINDS[layer.kind].before_sif)
        return exact(self.initiating_per_y * math.prod(before))

    @property
    def harm_per_y(self) -> float:
        """With every layer but the SIF."""
        return exact(self.initiating_per_y * math.prod(layer.probability for layer in self.layers))


@dataclass(frozen=True, slots=True)
class Lopa:
    tolerable_per_y: float
    causes: tuple[Cause, ...]

    @property
    def demands_per_y(self) -> float:
        return exact(math.fsum(cause.demands_per_y for cause in self.causes))

    @property
    def harm_per_y(self) -> float:
        return exact(math.fsum(cause.harm_per_y for cause in self.causes))

    @property
    def risk_reduction(self) -> float:
        return exact(self.harm_per_y / self.tolerable_per_y)

    def requirement(self, low_demand: bool = True) -> Requirement:
        if self.risk_reduction <= 1:
            return Requirement()
        pfd = self.tolerable_per_y / self.harm_per_y
        if low_demand:
            sil, beyond = band_of(pfd := as_limit(pfd), PFD_LIMITS)
            return Requirement(sil, pfd=pfd, beyond_one_sis=beyond)
        # Each dangerous failure meets a demand, and then does harm as often as an unanswered demand does.
        pfh = min(as_limit(pfd * self.demands_per_y / HOURS_PER_YEAR), 1.0)
        sil, beyond = band_of(pfh, PFH_LIMITS)
        return Requirement(sil, pfh=pfh, beyond_one_sis=beyond)


def together(lopas: Sequence[Lopa]) -> Lopa:
    """Worksheets of one SIF as one. A cause that several name counts once, where it does most harm."""
    causes = sorted((cause for lopa in lopas for cause in lopa.causes), key=lambda cause: cause.harm_per_y)
    worst = {cause.identity: cause for cause in causes}
    return Lopa(min(lopa.tolerable_per_y for lopa in lopas), tuple(worst.values()))


def lopa_warnings(lopa: Lopa, sif_parts: Collection[str] = ()) -> list[str]:
    """`sif_parts` names the SIF and its tags, none of which can be a cause or another layer."""
    own = {_plain(name) for name in sif_parts}
    found = [f"{cause.name}: {text}" for cause in lopa.causes for text in _about_cause(cause, own)]
    return [*found, *_about_edge(lopa)]


def sum_warnings(lopas: Sequence[Lopa]) -> list[str]:
    """What no single worksheet shows."""
    counts = Counter(cause.identity for lopa in lopas for cause in lopa.causes)
    whole = together(lopas)
    found = [
        f"“{cause.name}” is in more than one worksheet, and counts once. "
        "If these are separate events, give each its own name or equipment."
        for cause in whole.causes
        if counts[cause.identity] > 1
    ]
    return [*found, *_about_edge(whole)]


def _about_edge(lopa: Lopa) -> Iterator[str]:
    if lopa.risk_reduction in (10, 100, 1000, 10_000):
        yield (
            f"The risk reduction of exactly {lopa.risk_reduction:,.0f} lies on the edge of two SIL bands. "
            "The lower SIL is taken, with the full risk reduction. Your company may take the higher."
        )


def _about_cause(cause: Cause, own: set[str]) -> Iterator[str]:
    layers = [layer for layer in cause.layers if LAYER_KINDS[layer.kind].protects]
    if _parts(cause) & own:
        yield "the cause is a failure of the SIF's own equipment, so the SIF is not independent of it."
    for first, second in combinations(layers, 2):
        if _parts(first) & _parts(second):
            yield f"a layer is claimed twice: “{first.name}” and “{second.name}” use the same equipment."
    for layer in layers:
        if _parts(layer) & own:
            yield f"“{layer.name}” is claimed twice: it uses equipment of the SIF itself."
        if _parts(layer) & _parts(cause):
            yield f"“{layer.name}” is also the initiator, so it is not an independent layer."
        if layer.probability > TENFOLD:
            yield f"“{layer.name}” reduces risk by less than 10, too little for an independent layer."
    loops = [layer for layer in layers if layer.kind == "control_loop"]
    if exact(math.prod(loop.probability for loop in loops)) < TENFOLD:
        names = " and ".join(f"“{loop.name}”" for loop in loops)
        yield f"the control system ({names}) is credited with a risk reduction of more than 10."


def _parts(item: Cause | Layer) -> set[str]:
    return ({_plain(item.name)} | _tags(item.equipment)) - {""}


def _tags(equipment: str) -> set[str]:
    return set(map(_plain, re.split(r"[,;+\n]", equipment))) - {""}


def _plain(name: str) -> str:
    """PIC-101 and pic 101 are one thing."""
    return re.sub(r"[\W_]+", "", name.casefold())
