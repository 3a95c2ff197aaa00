"""The overview by e-mail. Each user's is made with their own roles at the time of sending."""

import logging
from datetime import date, datetime, timedelta

from django.conf import settings
from django.core.mail import send_mail
from django.template.loader import render_to_string
from django.utils import timezone

from calculations.operated.models import Operated, Subscription
from calculations.operated.overview import MOST_ROWS, Overview
from calculations.operated.services import operate_here
from sildata.core.database import write_transaction
from sildata.core.models import User
from sildata.operations.scope import Scope
from sildata.operations.times import start_of
from sildata.plant.models import Plant

logger = logging.getLogger(__name__)

# Well after midnight, when every SIF is worked out again.
SENT_AFTER = timedelta(hours=6)
RETRY_AFTER = timedelta(hours=1)


def send_due() -> None:
    if not settings.EMAIL_HOST:
        return
    _bring_forward()
    due = Subscription.objects.filter(every_days__gt=0, next_at__lte=timezone.now(), user__is_active=True)
    due = due.exclude(user__email="")
    if due.exists():
        # A site that was off overnight would otherwise report that no SIF is off target.
        operate_here()
        if Operated.objects.waiting().exists():
            return
    for subscription in due.select_related("user"):
        own = Subscription.objects.filter(pk=subscription.pk)
        with write_transaction():
            taken = due.filter(pk=subscription.pk).update(next_at=timezone.now() + RETRY_AFTER)
        if not taken:
            continue
        try:
            _send(subscription.user)
        except (OSError, ValueError) as error:
            logger.warning(
                "The digest for %s was not sent, and is tried again later: %s", subscription.user, error
            )
            continue
        with write_transaction():
            own.update(next_at=_morning_of(timezone.localdate() + timedelta(subscription.every_days)))


def _bring_forward() -> None:
    """A weekly digest that was changed to daily is due one day after the last, not seven."""
    tomorrow = _morning_of(timezone.localdate() + timedelta(1))
    for subscription in Subscription.objects.filter(every_days=1, next_at__gt=tomorrow):
        last_sent = timezone.localdate(subscription.next_at) - timedelta(7)
        with write_transaction():
            unchanged = Subscription.objects.filter(pk=subscription.pk, next_at=subscription.next_at)
            unchanged.update(next_at=_morning_of(last_sent + timedelta(1)))


def _morning_of(day: date) -> datetime:
    return start_of(day) + SENT_AFTER


def digest_for(user: User) -> str:
    """Nothing for a user who sees no plant."""
    overviews = [Overview(Scope(user, plant)) for plant in user.visible(Plant.objects.all())]
    context = {
        "overviews": overviews,
        "url": settings.SILDATA_URL,
        "day": timezone.localdate(),
        "first": f":{MOST_ROWS}",
    }
    return render_to_string("operated/digest.txt", context) if overviews else ""


def _send(user: User) -> None:
    if text := digest_for(user):
        send_mail(f"sildata follow-up, {timezone.localdate()}", text, None, [user.email])
