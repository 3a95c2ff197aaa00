"""Asking for a plan, making it, and applying it."""

import logging
import time
from datetime import timedelta

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from calculations.planning.inputs import Inputs
from calculations.planning.models import IntervalPlan, PlanOptions, PlanQuerySet, PlanStatus
from calculations.planning.proposal import changes, propose
from sildata.core.database import write_transaction
from sildata.core.editing import Values, editing
from sildata.core.jobs import MAX_ATTEMPTS, wake
from sildata.core.models import Role, User, Via
from sildata.core.outages import DATABASE_FAULTS, try_later
from sildata.plant.models import Plant

logger = logging.getLogger(__name__)

# Renewed with each step of progress.
LEASE = timedelta(minutes=5)
OUTDATED = "The SIFs, tags, failure rates or engine have changed since this plan was made. Plan again."


class _Withdrawn(Exception):
    """The job is no longer this worker's."""


def options_of(plant: Plant, overrides: Values | None = None) -> PlanOptions:
    """The plant's own, or the defaults. Overrides are checked but not stored."""
    options = PlanOptions.objects.filter(plant=plant).first() or PlanOptions(plant=plant)
    if overrides:
        options = PlanOptions(plant=plant, **options.as_dict() | dict(overrides))
        options.clean_fields()
        options.clean()
    return options


def request_plan(user: User, options: PlanOptions) -> IntervalPlan:
    user.require(Role.ENGINEER, options.plant_id)
    Inputs(options.plant).by_tag(options)
    with write_transaction():
        # One at a time for each plant, so that plans cannot crowd out reports.
        _fail(options.plant.plans.waiting(), "A newer plan was asked for before this one was finished.")
        plan = IntervalPlan.objects.create(plant=options.plant, requested_by=user, options=options.as_dict())
        wake("planning.make", [plan.pk])
    return plan


def make(plan_id: int) -> None:
    """Work out a waiting plan, unless another worker holds it."""
    held = IntervalPlan.objects.waiting().filter(pk=plan_id).claim(LEASE)
    if (plan := held.first()) is None:
        return
    reported = time.monotonic()

    def progress(share: float) -> None:
        nonlocal reported
        if time.monotonic() - reported > 1:
            reported = time.monotonic()
            if not held.update(progress=int(100 * share), lease_until=timezone.now() + LEASE):
                raise _Withdrawn

    try:
        user = plan.requested_by
        if not (user.is_active and user.holds(Role.ENGINEER, plan.plant_id)):
            raise PermissionDenied(f"{user} no longer has the engineer role that planning needs.")
        result = propose(PlanOptions(plant=plan.plant, **plan.options), progress)
        held.update(status=PlanStatus.READY, progress=100, result=result)
    except _Withdrawn:
        pass
    except (ValidationError, PermissionDenied) as error:
        _fail(held, " ".join(getattr(error, "messages", [str(error)])))
    except DATABASE_FAULTS as error:
        try_later(held, error, _fail)
    except Exception as error:
        logger.exception("Making plan %s failed", plan_id)
        _fail(held, f"Planning broke off with an internal error: {error!r}")


def republish_lost() -> None:
    """Wake a worker again for plans that seem forgotten, and give up on those that keep killing it."""
    if not IntervalPlan.objects.waiting().lost().exists():
        return
    with write_transaction():
        lost = IntervalPlan.objects.waiting().lost()
        _fail(
            lost.filter(attempts__gte=MAX_ATTEMPTS),
            f"The worker stopped {MAX_ATTEMPTS} times before it finished.",
        )
        wake("planning.make", lost.order_by("pk").values_list("pk", flat=True))
        lost.update(queued_at=timezone.now())


def still_holds(plan: IntervalPlan, inputs: Inputs | None = None) -> bool:
    inputs = inputs or Inputs(plan.plant)
    assert plan.result
    if inputs.fingerprint() != plan.result["fingerprint"]:
        return False
    # Each day without a failure lowers an updated rate a little, and that voids no plan.
    now = inputs.raised_rates if plan.options["rates"] == "updated" else {}
    return all(rate <= plan.result["raised_rates"].get(tag, 0) for tag, rate in now.items())


def apply(user: User, plan: IntervalPlan, via: Via, reason: str = "") -> int:
    """As one entry in the change log. Returns how many tags it changed."""
    user.require(Role.ENGINEER, plan.plant_id)
    with editing(user, via, f"{plan} applied{f': {reason}' * bool(reason)}") as editor:
        plan.refresh_from_db()
        if plan.status != PlanStatus.READY or not plan.result:
            applied = plan.status == PlanStatus.APPLIED
            raise ValidationError(
                "This plan is already applied." if applied else "There is no plan to apply."
            )
        inputs = Inputs(plan.plant)
        if not still_holds(plan, inputs):
            raise ValidationError(OUTDATED)
        if not (rows := changes(plan.result)):
            raise ValidationError("This plan changes no interval.")
        for row in rows:
            editor.stage(inputs.tags[row["tag"]], {"test_interval_h": row["test_interval_h"]})
        plan.status, plan.applied_in = PlanStatus.APPLIED, editor.change_set
        plan.save(update_fields=["status", "applied_in"])
    return len(rows)


def _fail(plans: PlanQuerySet, problem: str) -> None:
    plans.update(status=PlanStatus.FAILED, problem=problem)
