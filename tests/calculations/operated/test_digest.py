from datetime import timedelta

import pytest
from django.core import mail
from django.utils import timezone

from calculations.operated import digest, services
from calculations.operated.models import Subscription
from tests import builders
from tests.operations.events import ago, bypass, demand, failure, valves
from tests.pages import submit, text

pytestmark = pytest.mark.django_db


def test_the_digest_and_the_dashboard_say_how_many_more_there_are(login):
    for number in range(12):
        [tag] = valves(1, group=f"Group {number}", prefix=f"XV{number}", in_service=ago(200))
        sif = builders.make_sif(f"SIF-{number}", builders.group("Valve", "1oo1", tag.name))
        bypass(tag, ago(1))
        for days in range(10, 14):
            failure(tag, ago(days))
            demand(sif, ago(days))
    builders.settle()
    services.operate_here()
    client = login("viewer")
    # SIFs off target, SIFs demanded too often, open bypasses and groups.
    assert digest.digest_for(client.user).count("    and 2 more\n") == 4
    # The page has room for all twelve bypasses.
    assert text(client.get("/follow-up/")).lower().count("and 2 more") == 3


@pytest.mark.parametrize(("sent_days_ago", "sent_now"), [(0, 0), (3, 1)])
def test_a_weekly_digest_changed_to_daily_comes_a_day_after_the_last(
    login, settings, sent_days_ago, sent_now
):
    settings.EMAIL_HOST = "127.0.0.1"
    client = login(P1="viewer")
    builders.save(client.user, email="ann@example.org")
    submit(client, "/follow-up/digest/", every_days=7)
    digest.send_due()
    Subscription.objects.update(next_at=Subscription.objects.get().next_at - timedelta(sent_days_ago))
    submit(client, "/follow-up/digest/", every_days=1)
    digest.send_due()
    digest.send_due()
    assert len(mail.outbox) == 1 + sent_now
    assert timezone.localdate(Subscription.objects.get().next_at) == ago(-1)


def test_who_gets_a_digest_is_no_business_of_another_plant(login):
    submit(subscriber := login(P2="viewer"), "/follow-up/digest/", every_days=7)
    seen = [text(client.get("/changes/")) for client in (login(P1="admin"), subscriber, login("viewer"))]
    assert [f"digest of {subscriber.user}" in page for page in seen] == [False, True, True]
