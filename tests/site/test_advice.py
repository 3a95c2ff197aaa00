"""Nobody is told to do what their role does not allow, and no list is cut without a word."""

import re
from datetime import UTC, datetime

import pytest

from calculations.planning.models import IntervalPlan
from sildata.core.models import Change
from tests import builders
from tests.pages import text

pytestmark = pytest.mark.django_db

LISTS = "/sifs/ /tags/ /records/ /sources/ /reports/ /follow-up/sifs/ /follow-up/tests/ /follow-up/bypasses/"
ADVICE = re.compile(r"\b([Ii]mport (them|the|or|your|a)|Add (its|or)|Record (a|those)|and choose Make)\b")


@pytest.mark.parametrize("url", [*LISTS.split(), "/follow-up/"])
def test_an_empty_page_tells_only_engineers_to_fill_it(login, url):
    builders.make_plant()
    nobody, viewer, engineer = (text(login(role).get(url)) for role in ("", "viewer", "engineer"))
    assert "You have no role yet" in nobody and "Import" not in nobody
    assert [bool(ADVICE.search(page)) for page in (nobody, viewer, engineer)] == [False, False, True]


def test_a_viewer_of_all_plants_is_not_sent_to_ask_for_a_role(login):
    assert "There is no plant yet" in text(login("viewer").get("/plants/"))


def test_the_first_steps_link_to_no_page_that_refuses_an_engineer_of_one_plant(login):
    client = login(P1="engineer")
    page = client.get("/", follow=True)
    assert "By someone with the approver role" in text(page)
    assert {client.get(step.url).status_code for step in page.context["steps"]} == {200}


def test_a_filter_names_the_plant_that_it_cannot_find_and_tells_no_more(login):
    builders.make_plant("P2")
    client = login(P1="viewer")
    for code in ("P2", "P3"):
        assert f"There is no “{code}” that you can see." in text(client.get("/tags/", {"plant": code}))


def test_a_plants_page_says_that_there_are_older_plans(login):
    plant, client = builders.make_sif("S", builders.group("Valve", "1oo1", "XV-1")).plant, login("viewer")
    for _ in range(4):
        IntervalPlan.objects.create(plant=plant, requested_by=client.user, options={})
    assert "The latest 3 of 4 plans" in text(client.get(plant.get_absolute_url()))


def test_the_log_shows_a_time_as_the_pages_do(settings):
    settings.TIME_ZONE = "Europe/Oslo"
    moment = str(datetime(2025, 6, 3, 2, 10, 12, 110419, UTC))
    change = Change(kind="core.apitoken", values={"revoked_at": [None, moment]})
    assert change.lines() == [("Revoked", "–", "2025-06-03 04:10:12 CEST")]
