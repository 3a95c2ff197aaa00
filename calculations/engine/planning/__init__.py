"""Proof-test intervals: the least testing with which every SIF meets its target."""

from .goal import Case
from .planner import Plan, SifOutcome, plan_tests
from .sweep import Sweep, sweeps
from .units import ALLOWED_H, MONTH_H, PlanError, PlannedTag, Rules

__all__ = [
    "ALLOWED_H",
    "MONTH_H",
    "Case",
    "Plan",
    "PlanError",
    "PlannedTag",
    "Rules",
    "SifOutcome",
    "Sweep",
    "plan_tests",
    "sweeps",
]
