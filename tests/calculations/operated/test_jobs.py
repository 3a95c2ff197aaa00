from datetime import timedelta

import pytest
from django.core import mail
from django.core.management import call_command
from django.utils import timezone

from calculations import backlog
from calculations.operated import digest, services, tasks
from calculations.operated.models import Operated, Subscription
from calculations.operated.results import Inputs
from sildata.operations.models import PlantSettings
from tests import builders
from tests.operations.events import ago, bypass, change, demand, failure, proof_test, record, valves
from tests.pages import submit, text

pytestmark = pytest.mark.django_db


@pytest.fixture
def tags():
    tags = valves(3, in_service=ago(100))
    builders.make_sif("PAIR", builders.group("Valves", "1oo2", "XV-1, XV-2", beta=0.1))
    builders.make_sif("SINGLE", builders.group("Valve", "1oo1", "XV-3"))
    builders.settle()
    services.operate_here()
    return tags


def stale():
    return {each.sif.name for each in Operated.objects.listed() if each.standing == "stale"}


@pytest.mark.parametrize(
    "happen",
    [
        proof_test,
        failure,
        bypass,
        lambda tag, when: change(tag, when, "replaced"),
        lambda tag, when: demand(tag.plant.sifs.get(name="PAIR"), when),
        lambda tag, when: builders.save(tag, in_service=when),
        lambda tag, when: builders.save(tag, test_coverage=0.5),
    ],
)
def test_an_event_makes_just_its_sifs_stale(tags, happen):
    assert stale() == set()
    happen(tags[0], ago(5))
    assert stale() == {"PAIR"}


def test_the_recalculate_command_works_them_off_even_if_a_dead_worker_holds_them(tags):
    bypass(tags[2], ago(1))
    Operated.objects.waiting().claim(timedelta(hours=1))
    call_command("recalculate", "--plant", "P1")
    assert Operated.objects.listed().get(sif__name="SINGLE").standing == "defeated"


def test_moving_an_event_or_the_plants_settings_reaches_both_sifs(tags):
    test = proof_test(tags[0], ago(5))
    services.operate_here()
    record(test, tag=tags[2])
    assert stale() == {"PAIR", "SINGLE"}
    services.operate_here()
    builders.save(PlantSettings(), plant=tags[0].plant, records_from=ago(50))
    assert stale() == {"PAIR", "SINGLE"}


def test_yesterdays_result_shows_no_figure_and_the_sweep_renews_it(tags, login, api):
    sif, client = tags[0].plant.sifs.get(name="PAIR"), login("viewer")
    assert "Within its limit" in text(client.get(sif.get_absolute_url()))
    assert client.get(f"/sifs/{sif.pk}/operated/curve.svg").content.startswith(b"<svg")
    Operated.objects.update(day=ago(1))
    for url in (sif.get_absolute_url(), "/follow-up/sifs/?standing=stale"):
        page = text(client.get(url)).replace("Not judged Within its limit", "")
        assert "Stale" in page and "Within its limit" not in page
    shown = api("viewer").get(f"/api/v1/as-operated/{sif.pk}/").json()
    assert (shown["standing"], shown["result"]) == ("stale", {})
    tasks.sweep()
    backlog.take_turn()
    assert stale() == set()


def test_a_result_that_an_event_overtook_is_dropped(tags):
    proof_test(tags[2], ago(5))
    held = Operated.objects.waiting().claim(timedelta(minutes=1))
    inputs, days = Inputs([held.get().pk]), services._days(held)
    results = {pk: inputs.result(pk) for pk in inputs.snapshots}
    bypass(tags[2], ago(1))
    services._store(held, results, days)
    assert stale() == {"SINGLE"}


def test_a_sif_that_keeps_killing_its_worker_is_given_up_in_words(tags):
    Operated.objects.update(
        waits=True, attempts=3, lease_until=None, queued_at=timezone.now() - timedelta(hours=1)
    )
    tasks.sweep()
    assert {each.standing for each in Operated.objects.listed()} == {"unknown"}


def test_the_dashboard_says_what_a_bypass_does_and_only_to_its_plant(tags, login):
    bypass(tags[0], ago(1))
    bypass(tags[2], ago(1))
    client, other = login(P1="viewer"), login(P2="admin")
    assert "1oo1" not in text(client.get("/follow-up/"))
    services.operate_here()
    page = text(client.get("/follow-up/"))
    assert "Valves: 1oo2 → 1oo1. PFD today 2.4E-03; without this bypass 2.5E-04" in page
    assert "SINGLE Defeated now" in page
    assert "1 SIFs off target" in text(client.get("/follow-up/summary/?plant=P1"))
    assert "XV-" not in text(other.get("/follow-up/"))
    pk = tags[0].plant.sifs.first().pk
    for part in ("", "updated/", "curve.svg"):
        url = f"/sifs/{pk}/operated/{part}"
        assert (client.get(url).status_code, other.get(url).status_code) == (200, 404)


def test_each_user_gets_a_digest_of_their_own_plants_once(tags, login, settings):
    bypass(tags[0], ago(1))
    bypass(valves(1, "P2", prefix="PT")[0], ago(1))
    clients = [login(P1="viewer"), login(P2="viewer"), login("viewer"), login("viewer")]
    for client in clients:
        builders.save(client.user, email=f"{client.user}@example.org")
    for client in clients[:3]:
        submit(client, "/follow-up/digest/", every_days=7)
    builders.save(clients[2].user, is_active=False)
    digest.send_due()
    assert mail.outbox == []
    settings.EMAIL_HOST = "127.0.0.1"
    digest.send_due()
    digest.send_due()
    sent = {message.to[0].split("@")[0]: message.body for message in mail.outbox}
    assert len(mail.outbox) == 2
    assert not any("not recalculated" in body for body in sent.values())
    assert [("XV-1" in sent[c.user.username], "PT-1" in sent[c.user.username]) for c in clients[:2]] == [
        (True, False),
        (False, True),
    ]
    assert timezone.localdate(Subscription.objects.get(user=clients[0].user).next_at) == ago(-7)
