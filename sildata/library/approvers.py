"""Nobody changes the rates of a plant for which they do not answer."""

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet

from sildata.core.models import Role, User


def require_approver_of(user: User, revisions: QuerySet, act: str) -> None:
    """The role on every plant that uses these revisions' records. `act` begins the refusal."""
    if user.holds_everywhere(Role.APPROVER):
        return
    if not user.can_approve:
        raise PermissionDenied(f"{act} needs the approver role.")
    plants = revisions.filter(record__tags__retired=False).values_list("record__tags__plant", flat=True)
    if lacking := sum(not user.holds(Role.APPROVER, pk) for pk in plants.order_by().distinct()):
        raise PermissionDenied(
            f"{act} needs the approver role on every plant that uses the rates. "
            f"You lack it on {lacking} of them."
        )


def guard_approved(user: User, revisions: QuerySet, act: str) -> None:
    """What an approved revision refers to was approved with it."""
    if (in_force := revisions.filter(status="approved")).exists():
        require_approver_of(user, in_force, act)
