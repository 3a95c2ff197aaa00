from math import exp

import pytest

from sildata.plant.models import Tag
from tests import builders

URL = "/api/v1/bulk-edits/"
LONGER = {"filter": {"q": "XV"}, "values": {"test_interval_h": 5 * 8760}}


@pytest.fixture(autouse=True)
def site(db):
    builders.make_sif("S1", builders.group("G", "1oo1", "XV-1"))
    builders.make_sif("S2", builders.group("G", "1oo1", "PT-1"))
    builders.make_sif("S3", builders.group("G", "1oo1", "XV-2"), plant="P2")
    builders.settle()


def changed():
    return set(Tag.objects.exclude(test_interval_h=8760).values_list("name", flat=True))


def test_the_impact_comes_first_and_its_digest_applies_the_change(api):
    client = api(P1="engineer", P2="viewer")
    preview = client.post(URL, LONGER).json()
    (move,) = preview["impact"]["sifs"]
    expected = [1 - (1 - exp(-1e-6 * hours)) / (1e-6 * hours) for hours in (8760, 5 * 8760)]
    assert [move["before"]["pfd_avg"], move["after"]["pfd_avg"]] == pytest.approx(expected, rel=1e-4)
    assert (move["name"], move["before"]["verdict"], move["after"]["verdict"]) == ("S1", "meets", "misses")
    assert (preview["changed"], preview["read_only_tags"], changed()) == (1, 1, set())
    assert client.post(URL, LONGER | {"digest": preview["digest"]}).json()["applied"]
    assert (changed(), builders.stale_names()) == ({"XV-1"}, {"S1"})


@pytest.mark.parametrize(
    "meanwhile",
    [
        lambda: builders.make_tag("XV-9"),
        lambda: builders.save(Tag.objects.get(name="XV-1"), test_coverage=0.5),
        lambda: builders.make_record(lambda_du=5000),
    ],
    ids=["another tag matches", "a tag was edited", "a rate was approved"],
)
def test_a_preview_that_no_longer_holds_is_not_applied(api, meanwhile):
    client = api("engineer")
    digest = client.post(URL, LONGER).json()["digest"]
    meanwhile()
    assert client.post(URL, LONGER | {"digest": digest}).status_code == 409
    assert changed() == set()


def test_a_tag_that_cannot_take_the_value_is_named(api):
    builders.make_tag("XV-3", partial_interval_h=4380.0, partial_coverage=0.5)
    response = api("engineer").post(URL, LONGER | {"values": {"test_interval_h": 730}})
    assert "XV-3, partial-test interval: Cannot be longer" in response.json()["non_field_errors"][0]


@pytest.mark.parametrize(
    "mistake",
    [{"filter": {"plnat": "P1"}}, {"filter": {"plant": "P9"}}, {"values": {}}, {"values": {"name": "X"}}],
)
def test_a_mistake_never_widens_the_edit(api, mistake):
    assert api("engineer").post(URL, LONGER | mistake).status_code == 400


def test_the_page_needs_the_role_and_a_filter_that_it_understands(login, api):
    assert api("viewer").post(URL, LONGER).status_code == 403
    assert login("viewer").get("/tags/bulk-edit/").status_code == 403
    assert "Edit 0 tags" in login("engineer").get("/tags/bulk-edit/?plant=P9").text
    assert "Edit 2 tags" in login(P1="engineer").get("/tags/bulk-edit/").text
