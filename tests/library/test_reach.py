"""A change to the library says what it touches before it is made."""

import pytest

from sildata.library import services
from sildata.library.models import EquipmentType
from tests.builders import group, make_record, make_sif, make_source, make_tag, save
from tests.library.helpers import step
from tests.pages import text

pytestmark = pytest.mark.django_db


def test_a_withdrawal_names_the_tags_that_are_in_no_sif(login, api):
    revision = make_record().approved
    make_sif("S", group("G", "1oo1", "XV-1"))
    make_tag("SPARE"), make_tag("GONE", retired=True), make_tag("ELSEWHERE", "P2")
    page = text(login(P1="approver").get(f"/records/revisions/{revision.pk}/withdraw/"))
    assert "2 tags in no SIF" in page and "SPARE" in page and "1 is in plants that you cannot see" in page
    assert "ELSEWHERE" not in page and "GONE" not in page
    answer = api(P1="approver").get(f"/api/v1/impact/withdrawal/?revision={revision.pk}").json()
    assert answer["tags_outside_sifs"] == {"count": 2, "hidden": 1, "names": ["SPARE"]}


def test_the_form_of_a_source_or_a_wider_type_names_what_rests_on_it(login):
    wider = save(EquipmentType(), name="valve")
    save(make_record(equipment="ball valve").approved.equipment, parent=wider)
    make_sif("TRIP-A", group("G", "1oo1", "XV-1")), make_sif("TRIP-B", group("G", "1oo1", "XV-1"), plant="P2")
    client = login(P1="approver")
    for edited in (make_source(), wider):
        page = text(client.get(f"{edited.get_absolute_url()}edit/"))
        assert "1 approved record" in page and "2 tags and 2 SIFs use it: TRIP-A and others" in page
    assert "approved record" not in text(client.get(f"{make_source('UNUSED').get_absolute_url()}edit/"))


def test_tags_without_an_approved_record_can_be_listed(login, api):
    withdrawn = make_record("OLD")
    make_tag("T-FINE"), make_tag("T-NONE", record=None), make_tag("T-WITHDRAWN", record=withdrawn)
    make_tag("T-DRAFT", record=make_record("NEW", approved=False))
    step(services.withdraw, withdrawn.approved)
    client = api("viewer")
    for value, names in (("false", ["T-DRAFT", "T-NONE", "T-WITHDRAWN"]), ("true", ["T-FINE"])):
        found = client.get(f"/api/v1/tags/?approved_record={value}").json()["results"]
        assert sorted(tag["name"] for tag in found) == names
    page = text(login("viewer").get("/tags/?approved_record=false"))
    assert "T-WITHDRAWN" in page and "T-FINE" not in page
