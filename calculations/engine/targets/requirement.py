"""What an assessment asks of a SIF, and how several such demands combine."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_DOWN, Context

from ..bands import PFD_LIMITS, PFH_LIMITS, sil_band
from ..model import Target
from ..verdict import implied_sil

# The cells of a risk graph or matrix, from the mildest.
LEVELS = {
    "-": "No safety requirement",
    "a": "No SIL needed",
    "1": "SIL 1",
    "2": "SIL 2",
    "3": "SIL 3",
    "4": "SIL 4",
    "b": "One SIS is not enough",
}


@dataclass(frozen=True, slots=True)
class Requirement:
    sil: int | None = None
    pfd: float | None = None
    pfh: float | None = None
    # More than SIL 4: no single SIF can give it.
    beyond_one_sis: bool = False

    @classmethod
    def of_level(cls, level: str) -> Requirement:
        return cls(int(level) if level.isdecimal() else None, beyond_one_sis=level == "b")

    @property
    def level(self) -> int:
        """The SIL that the architecture must allow; 0 for none."""
        return self.sil or implied_sil(Target(pfd=self.pfd, pfh=self.pfh))

    def covers(self, other: Requirement, low_demand: bool) -> bool:
        """Whether a SIF that meets this meets the other too."""
        limits = zip(self._limits(low_demand), other._limits(low_demand), strict=True)
        stricter = self.level >= other.level and all(own <= theirs for own, theirs in limits)
        return self.beyond_one_sis or (stricter and not other.beyond_one_sis)

    def _limits(self, low_demand: bool) -> tuple[float, float]:
        pfd, pfh = self.pfd or math.inf, self.pfh or math.inf
        if not self.sil:
            return pfd, pfh
        return (
            (min(pfd, PFD_LIMITS[self.sil - 1]), pfh)
            if low_demand
            else (pfd, min(pfh, PFH_LIMITS[self.sil - 1]))
        )

    def as_target(self) -> dict[str, float]:
        """As the SIF document writes it."""
        values = {"sil": self.sil, "pfd": self.pfd, "pfh": self.pfh}
        return {key: value for key, value in values.items() if value is not None}


def strictest(requirements: Iterable[Requirement]) -> Requirement:
    """Whatever meets this meets each of them."""
    each = list(requirements)
    return Requirement(
        # A bare PFD of 5E-04 asks for SIL 3 hardware, which another's "SIL 1" must not replace.
        sil=max(r.level for r in each) if any(r.sil for r in each) else None,
        pfd=min((r.pfd for r in each if r.pfd), default=None),
        pfh=min((r.pfh for r in each if r.pfh), default=None),
        beyond_one_sis=any(r.beyond_one_sis for r in each),
    )


def band_of(value: float, limits: tuple[float, ...]) -> tuple[int | None, bool]:
    """The SIL whose band holds a required measure, and whether it lies below that of SIL 4."""
    return sil_band(value, limits) or None, value < exact(limits[-1] / 10)


def exact(value: float) -> float:
    """Without binary rounding, which would carry 0.1 × 0.1 across a band's edge."""
    return float(f"{value:.12g}")


def as_limit(value: float) -> float:
    """To four digits, and never looser: a target is a figure that people write down."""
    return float(Context(4, ROUND_DOWN).create_decimal(f"{value:.12g}"))


def read_level(text: str) -> str:
    word = re.sub(r"^sil\s*", "", text.strip().lower())
    word = "-" if re.fullmatch(r"[-–—]+|0", word) else word
    if word not in LEVELS:
        raise ValueError(
            f"“{text.strip()}” is not an outcome. Write 1 to 4 for a SIL, - for no safety requirement, "
            "a for no SIL needed, or b where one SIS is not enough."
        )
    return word
