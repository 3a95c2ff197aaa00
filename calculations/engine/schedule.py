"""When an element is tested, bypassed and renewed, and the effective age that follows."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .model import Element

Array = NDArray[np.float64]

# Times closer than this share of the mission differ only by rounding, and are one moment.
_SAME_MOMENT = 1e-11


class Schedule(NamedTuple):
    """Elements with equal schedules have equal ages, so each schedule is worked out once."""

    test_interval_h: float
    first_test_h: float
    test_coverage: float
    partial_interval_h: float | None
    partial_coverage: float
    life_h: float
    test_bypass_h: float

    @classmethod
    def of(cls, element: Element) -> Schedule:
        return cls(
            element.test_interval_h,
            element.first_test_h,
            element.test_coverage,
            element.partial_interval_h,
            element.partial_coverage,
            element.life_h,
            element.test_bypass_h,
        )

    def series(self) -> dict[str, tuple[float, float]]:
        """The first time and the period of each kind of event, by the key that sets it."""
        series = {
            "test_interval_h": (self.first_test_h, self.test_interval_h),
            "life_h": (self.life_h, self.life_h),
        }
        if self.partial_interval_h:
            series["partial_interval_h"] = self.partial_interval_h, self.partial_interval_h
        if self.test_bypass_h:
            series["test_bypass_h"] = self.first_test_h - self.test_bypass_h, self.test_interval_h
        return series

    def age_h(self, start_h: Array, middle_h: Array) -> Array:
        """The effective age at the start of each stretch.

        Past events are looked up from the middle of the stretch, where rounding cannot misplace them.
        """
        renewed = middle_h - middle_h % self.life_h
        proof_test = middle_h - (middle_h - self.first_test_h) % self.test_interval_h
        proved = np.maximum(proof_test * (middle_h > self.first_test_h), renewed)
        age = (self.test_coverage - self.partial_coverage) * (start_h - proved)
        if self.test_coverage < 1:
            age += (1 - self.test_coverage) * (start_h - renewed)
        if self.partial_interval_h:
            tested = np.maximum(middle_h - middle_h % self.partial_interval_h, proved)
            age += self.partial_coverage * (start_h - tested)
        return np.maximum(age, 0.0)

    def bypassed(self, middle_h: Array) -> NDArray[np.bool_]:
        """A bypass ends as its proof test does, so a test at the end of the mission counts too."""
        since_first_h = middle_h - (self.first_test_h - self.test_bypass_h)
        return (since_first_h > 0) & (since_first_h % self.test_interval_h < self.test_bypass_h)


def stretch_edges(schedules: Iterable[Schedule], mission_time_h: float) -> Array:
    """The start and end of the mission, and in order every event between them."""
    series = {pair for schedule in schedules for pair in schedule.series().values()}
    times = np.concatenate(
        [
            (0.0, mission_time_h),
            *(
                first_h + period_h * np.arange((mission_time_h - first_h) // period_h + 1)
                for first_h, period_h in series
                if first_h < mission_time_h
            ),
        ]
    )
    times = np.sort(np.minimum(np.maximum(times, 0.0), mission_time_h))
    edges = np.concatenate(((0.0,), times[1:][times[1:] - times[:-1] > _SAME_MOMENT * mission_time_h]))
    edges[-1] = mission_time_h
    return edges
