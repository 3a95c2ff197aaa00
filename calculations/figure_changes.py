"""How two results of the same input differ. No Django here, since `verify-report` uses it too."""

import math
from typing import Any, NamedTuple

from sildata.core import display

Json = dict[str, Any]

# Processors differ in the last bits, which can tip a figure that the engine stores to six digits.
TOLERANCE = 1.1e-5
LABELS = {
    "pfd_avg": "PFDavg",
    "pfh": "PFH",
    "spurious_trip_rate": "Spurious trip rate",
    "at_70": "With every rate at its 70% bound",
    "achieved_sil": "Achieved",
    "verdict": "Verdict",
}
VERDICTS = {"meets": "meets target", "misses": "misses target"}


class FigureChange(NamedTuple):
    figure: str
    before: Any
    after: Any

    @property
    def label(self) -> str:
        return LABELS[self.figure]

    @property
    def shown(self) -> tuple[str, str]:
        """Both values, with enough digits to tell them apart."""
        if self.figure == "verdict":
            return _verdict(self.before), _verdict(self.after)
        if self.figure == "achieved_sil":
            return display.sil(self.before), display.sil(self.after)
        if not (self.before and self.after):
            return display.sci(self.before), display.sci(self.after)
        pairs = ((f"{self.before:.{n}E}", f"{self.after:.{n}E}") for n in range(1, 17))
        return next(pair for pair in pairs if pair[0] != pair[1])

    @property
    def how_much(self) -> str:
        if self.figure in ("verdict", "achieved_sil") or not (self.before and self.after):
            return ""
        factor = self.after / self.before
        if factor >= 2:
            return f"{factor:,.{int(factor < 10)}f} times as high"
        share = abs(factor - 1)
        return f"{f'{share:.0%}' if share >= 0.01 else 'under 1%'} {'higher' if factor > 1 else 'lower'}"

    def __str__(self) -> str:
        before, after = self.shown
        return f"{self.label}: {before} → {after}" + (f" ({self.how_much})" if self.how_much else "")


def figure_changes(before: Json, after: Json) -> list[FigureChange]:
    old, new = _figures(before), _figures(after)
    return [
        FigureChange(key, old[key], new[key]) for key in old if key in new and _differ(old[key], new[key])
    ]


def samples_of(result: Json) -> int:
    """How many it takes to calculate the result again."""
    return result["uncertainty"]["samples"] if result.get("uncertainty") else 0


def _figures(result: Json) -> Json:
    return {
        **{key: result[key] for key in ("pfd_avg", "pfh", "spurious_trip_rate")},
        **({"at_70": result["uncertainty"]["at_70"]} if result.get("uncertainty") else {}),
        "achieved_sil": result["sil"]["achieved"],
        "verdict": result["verdict"],
    }


def _differ(before: Any, after: Any) -> bool:
    if isinstance(before, float) and isinstance(after, float):
        return not math.isclose(before, after, rel_tol=TOLERANCE)
    return before != after


def _verdict(verdict: str) -> str:
    return VERDICTS.get(verdict, verdict.replace("_", " "))
