"""A record that holds for another use than its SIF's. Rates are illustrative."""

import pytest

from tests.builders import group, make_record, make_sif, settle, state_of
from tests.pages import text

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("held", "stated", "words"),
    [
        ("de_energise", {"trip_action": "energise"}, "de-energise to trip, but the SIF is energise to trip"),
        ("energise", {"trip_action": "de_energise"}, "energise to trip, but the SIF is de-energise to trip"),
        ("high", {"trip_direction": "low"}, "high trip, but the SIF is low trip"),
        ("open", {"valve_action": "close"}, "open on trip, but the SIF is close on trip"),
        (
            "low",
            {"trip_point": "42 barg Rising"},
            "low trip, but the SIF is high trip, as its trip point says",
        ),
        ("low", {"trip_point": "42 barg rising", "trip_direction": "low"}, None),
        ("low", {"trip_point": "42 barg rising or 2 barg falling"}, None),
        ("de_energise", {"trip_action": "de_energise", "trip_direction": "high"}, None),
        ("", {"trip_action": "energise"}, None),
        ("high", {}, None),
    ],
)
def test_the_run_warns_of_a_record_for_the_opposite_use(held, stated, words):
    make_record(trip_direction=held)
    sif = make_sif("S", group("G", "2oo2", "A, B"), **stated)
    settle()
    found = [warning for warning in state_of(sif).run.result["warnings"] if warning.startswith("Mismatch")]
    assert [f"REC, used by A, B, hold for {words}." in warning for warning in found] == [True] * bool(words)


def test_the_previews_of_an_approval_and_a_replacement_show_the_mismatch(login, api):
    record, other = make_record(trip_direction="energise"), make_record("DTS", trip_direction="de_energise")
    sif = make_sif("S", group("G", "1oo1", "A"), trip_action="energise")
    draft = make_record(trip_direction="de_energise", approved=False).draft
    client, words = login("approver"), "but the SIF is energise to trip"
    assert words in text(client.get(f"/records/review/impact/?revision={draft.pk}"))
    tags = [sif.plant.tags.get().pk]
    assert words in text(client.post(f"/records/{record.pk}/replace/", {"by": other.code, "tags": tags}))
    [move] = api("viewer").get(f"/api/v1/impact/approval/?revision={draft.pk}").json()["sifs"]
    assert words in move["mismatches"][0]
