"""Makes a plant's plan, as plain values. Changes nothing.

`tags` has every tag in use, `sifs` every SIF, and `unreachable` the names of those that it cannot save.
"""

import math
from collections.abc import Callable
from dataclasses import asdict

from django.core.exceptions import ValidationError

from calculations.documents import Json, elements
from calculations.engine import DocumentError, MethodNotApplicable, calculate
from calculations.engine.planning import Case, PlanError, PlannedTag, Rules, SifOutcome, plan_tests
from calculations.engine.planning.goal import altered
from calculations.evaluation import SAMPLES
from calculations.models import COMFORTABLE_MARGIN
from calculations.planning import lines
from calculations.planning.inputs import Inputs
from calculations.planning.models import PlanOptions
from calculations.planning.notes import method_notes, notes
from calculations.presentation.verdict import measure_of
from calculations.problems import explain
from calculations.snapshots import Incomplete
from sildata.core import display


def propose(options: PlanOptions, progress: Callable[[float], object] = lambda share: None) -> Json:
    """Raises ValidationError where the options cannot be kept."""
    inputs = Inputs(options.plant)
    hours, fixed, together = inputs.by_tag(options)
    raised = inputs.raised_rates if options.rates == "updated" else {}
    cases, problems = _cases(inputs, raised)
    if missing := {tag for case in cases.values() for tag in elements(case.document)} - inputs.tags.keys():
        raise ValidationError(f"Tag {min(missing)} was changed while the plant was being read. Plan again.")
    if options.by_subsystem:
        parts = (group for case in cases.values() for group in case.document["subsystems"])
        together += [list(elements({"subsystems": [group]})) for group in parts]
    unchecked = {name for pk in problems for name in inputs.tags_by_sif[pk]}
    tags = [
        PlannedTag(
            name,
            tag.test_interval_h,
            hours.get(name, options.hours_per_test),
            tag.partial_interval_h or 0.0,
            tag.test_bypass_h or 0.0,
            staggered=tag.first_test_h is not None,
            unchecked=name in unchecked,
        )
        for name, tag in inputs.tags.items()
    ]
    rules = Rules(
        lines.read_allowed(options.allowed_months), fixed, together, options.margin, options.confidence
    )
    try:
        plan = plan_tests(list(cases.values()), tags, rules, samples=SAMPLES, progress=progress)
    except PlanError as error:
        raise ValidationError({"fixed": str(error)}) from None
    sifs = [_sif(pk, case, outcome) for (pk, case), outcome in zip(cases.items(), plan.sifs, strict=True)]
    sifs += [
        {"id": pk, "name": inputs.sif_names[pk], "status": "no_result", "reasons": reasons}
        for pk, reasons in problems.items()
    ]
    return {
        "effort_before_h_per_y": sum(tag.effort(tag.interval_h) for tag in tags),
        "effort_after_h_per_y": sum(tag.effort(plan.intervals_h[tag.name]) for tag in tags),
        "tags": [
            {
                "id": inputs.tags[tag.name].pk,
                "tag": tag.name,
                "description": inputs.tags[tag.name].description,
                "present_interval_h": tag.interval_h,
                "test_interval_h": plan.intervals_h[tag.name],
                "hours_per_test": tag.hours_per_test,
            }
            for tag in tags
        ],
        "sifs": sifs,
        "unreachable": [sif["name"] for sif in sifs if sif["status"] == "unreachable"],
        "notes": [
            *method_notes(plan, cases.values()),
            *notes(plan, rules, inputs, on_design_rates=options.rates == "design"),
        ],
        "raised_rates": raised,
        "fingerprint": inputs.fingerprint(),
    }


def changes(result: Json) -> list[Json]:
    return [tag for tag in result["tags"] if tag["test_interval_h"] != tag["present_interval_h"]]


def _cases(inputs: Inputs, raised: dict[str, float]) -> tuple[dict[int, Case], dict[int, list[str]]]:
    """The SIFs that can be calculated, and why the others cannot."""
    cases, problems = {}, {}
    for pk in inputs.sif_names:
        snapshot = inputs.snapshots[pk]
        if isinstance(snapshot, Incomplete):
            problems[pk] = snapshot.problems
            continue
        document = altered(
            snapshot.document, lambda n: n | {"lambda_du": raised[n["tag"]]} if n.get("tag") in raised else n
        )
        try:
            calculate(document, snapshot.method)
        except (DocumentError, MethodNotApplicable) as error:
            problems[pk] = [explain(error, document)]
        else:
            cases[pk] = Case(document, snapshot.method)
    return cases, problems


def _sif(pk: int, case: Case, outcome: SifOutcome) -> Json:
    measure = measure_of(case.document)
    sides = {"before": outcome.before, "after": outcome.after}
    return {
        "id": pk,
        "name": outcome.name,
        "status": outcome.status,
        "target": display.target(case.document.get("target", {})),
        "measure": measure,
        "limit": next((check.required for check in outcome.after.checks if check.criterion == measure), None),
        **{
            side: {
                "value": getattr(result, measure),
                "verdict": result.verdict,
                "margin": result.margin,
                "marginal": bool(result.meets_target and (result.margin or math.inf) < COMFORTABLE_MARGIN),
                "confidence": result.uncertainty.p_meets_target if result.uncertainty else None,
            }
            for side, result in sides.items()
        },
        "reasons": list(outcome.reasons),
        "remedies": [asdict(remedy) for remedy in outcome.remedies],
    }
