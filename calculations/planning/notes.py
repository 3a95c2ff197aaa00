"""What to know about a plan's tags and SIFs before applying it."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress

from calculations.engine import DEFAULT_METHOD, DocumentError, MethodNotApplicable, calculate
from calculations.engine.planning import Case, Plan, Rules
from calculations.engine.planning.goal import with_intervals
from calculations.engine.wording import listed
from calculations.planning.inputs import Inputs

WORSE = (
    "Consider planning on updated rates. These tags fail more often here than designed, "
    "yet this plan tests them less often"
)
UNUSED = "In no SIF, and so left as they are"
APART = "To be tested together, but no one interval is open to them all, so each keeps its own"
UNPRICED = "Not tested less often, since a fixed PFD does not show what a longer interval costs"
OFF_LIST = "Not on an allowed interval, since none is open to them or safe for their SIFs"
BY_METHOD_ONLY = (
    "Check before you apply. With this plan, these SIFs meet their target by their own method, "
    "but miss it by the more exact time-dependent method"
)


def notes(plan: Plan, rules: Rules, inputs: Inputs, *, on_design_rates: bool) -> list[str]:
    used = {name for names in inputs.tags_by_sif.values() for name in names}
    found = defaultdict(list)
    for name, hours in plan.intervals_h.items():
        if on_design_rates and hours > inputs.tags[name].test_interval_h and name in inputs.raised_rates:
            found[WORSE].append(name)
        if name not in used:
            found[UNUSED].append(name)
        elif name in plan.apart:
            found[APART].append(name)
        elif name in plan.unpriced:
            found[UNPRICED].append(name)
        elif hours not in rules.allowed_h and name not in rules.fixed_h:
            found[OFF_LIST].append(name)
    return [f"{text}: {listed(names)}." for text, names in found.items()]


def method_notes(plan: Plan, cases: Iterable[Case]) -> list[str]:
    """A plan uses up the margin that hides what a simpler method leaves out."""
    names = []
    for case, outcome in zip(cases, plan.sifs, strict=True):
        if case.method != DEFAULT_METHOD and outcome.after.meets_target:
            with suppress(DocumentError, MethodNotApplicable):
                if calculate(with_intervals(case.document, plan.intervals_h)).verdict == "misses":
                    names.append(outcome.name)
    return [f"{BY_METHOD_ONLY}: {listed(names)}."] if names else []
