"""No list or overview asks the database more because the plant is larger."""

import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from calculations.operated.services import operate_here
from tests import builders
from tests.operations import events
from tests.reports.making import ask

pytestmark = pytest.mark.django_db

# For a user with a role on one plant. Three of them are for the session, the user and the roles.
PAGES = {
    "/plants/": 12,
    "/plants/{plant}/": 27,
    "/follow-up/summary/?plant=P1": 28,
    "/follow-up/": 37,
    "/sifs/": 11,
    "/sifs/{sif}/": 16,
    "/sifs/{sif}/edit/": 11,
    "/tags/": 8,
    "/tags/{tag}/": 28,
    "/records/": 7,
    "/records/{record}/": 23,
    "/sources/": 5,
    "/reports/": 9,
    "/changes/": 7,
    "/follow-up/sifs/": 8,
    "/follow-up/tests/": 7,
    "/follow-up/failures/": 7,
    "/follow-up/classify/": 7,
    "/follow-up/demands/": 6,
    "/follow-up/bypasses/": 7,
    "/follow-up/due/": 14,
    "/follow-up/groups/": 14,
    "/api/v1/sifs/": 7,
    "/api/v1/tags/": 5,
    "/api/v1/records/": 5,
    "/api/v1/runs/": 6,
    "/api/v1/tests/": 5,
    "/api/v1/failures/": 5,
    "/api/v1/demands/": 6,
    "/api/v1/bypasses/": 6,
    "/api/v1/as-operated/": 5,
    "/api/v1/tests-due/": 12,
    "/api/v1/equipment-groups/": 11,
    "/api/v1/reports/": 5,
    "/api/v1/changes/": 7,
}
POLLS = {"/plants/{plant}/": 6, "/follow-up/summary/?plant=P1": 5, "/sifs/": 6, "/sifs/{sif}/": 4}


def add_sif(number):
    """With a record and a group of its own, and one of each kind of event."""
    record = builders.make_record(f"R{number}")
    [tag] = events.valves(1, group=f"G{number}", prefix=f"XV{number}", record=record)
    sif = builders.make_sif(f"S{number}", builders.group("Valve", "series", f"PLC, {tag}"), target_sil=3)
    events.proof_test(tag, events.ago(500))
    events.failure(tag, events.ago(400), failure_class="")
    events.bypass(tag, events.ago(1))
    events.demand(sif, events.ago(10))
    builders.settle(), operate_here(), ask(sif=sif)
    return {"plant": sif.plant_id, "sif": sif.pk, "tag": tag.pk, "record": record.pk}


def count(client, url, **headers):
    with CaptureQueriesContext(connection) as queries:
        response = client.get(url, headers=headers)
    assert response.status_code == (204 if headers else 200), url
    return len(queries), response.text


def counts(client, ids):
    pages = {url: count(client, url.format(**ids)) for url in PAGES}
    stamps = {url: re.search(r'"X-Stamp": "(.*?)"', pages[url][1])[1] for url in POLLS}
    polls = {url: count(client, url.format(**ids), x_stamp=stamp)[0] for url, stamp in stamps.items()}
    return {url: queries for url, (queries, _) in pages.items()}, polls


def test_the_queries_are_few_and_the_same_for_one_sif_as_for_four(login):
    builders.make_tag("PLC", in_service=events.START)
    ids, client = add_sif(0), login(P1="engineer")
    assert counts(client, ids) == (PAGES, POLLS)
    for number in (1, 2, 3):
        add_sif(number)
    assert counts(client, ids) == (PAGES, POLLS)
