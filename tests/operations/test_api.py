import pytest

from sildata.operations.models import Failure
from tests import builders
from tests.operations.events import ago, day, failure, valves

pytestmark = pytest.mark.django_db

TAG = {"plant": "P1", "tag": "XV-1"}
EVENTS = {
    "tests": TAG | {"date": "2020-01-01", "kind": "proof", "result": "pass"},
    "failures": TAG | {"date": "2020-01-01", "reference": "N1", "failure_mode": "FTC"},
    "bypasses": TAG | {"start": "2020-01-01T08:00:00Z", "reason": "Plugged"},
    "device-changes": TAG | {"date": "2020-01-01", "kind": "replaced"},
    "deferrals": TAG | {"date": "2020-01-01", "until": "2020-02-01", "justification": "No shutdown"},
    "demands": {"plant": "P1", "sif": "S", "date": "2020-01-01", "kind": "real"},
}


@pytest.fixture(autouse=True)
def tags():
    tags = valves(2)
    builders.make_sif("S", builders.group("G", "1oo1", "XV-1"))
    return tags


@pytest.mark.parametrize("route", EVENTS)
def test_an_event_is_recorded_once_taken_back_and_kept_to_its_plant(api, route):
    url, event = f"/api/v1/{route}/", EVENTS[route]
    own, other = api(P1="engineer"), api(P2="engineer")
    assert api(P1="viewer", P2="engineer").post(url, event).status_code == 403
    assert "plant" in other.post(url, event).json()
    made = own.post(url, event)
    assert made.status_code == 201 and event.items() <= made.json().items()
    assert own.post(url, event).status_code == 400
    one = f"{url}{made.json()['id']}/"
    assert (other.get(url).json()["count"], other.get(one).status_code) == (0, 404)
    assert event.items() <= own.patch(one, {"void": True}).json().items()
    assert own.get(f"{url}?void=false").json()["count"] == 0
    assert own.delete(one).status_code == 405


def test_a_refusal_names_its_field(api):
    client = api("engineer")
    for field, value in (("tag", "XV-9"), ("date", str(ago(-1))), ("result", "fine"), ("colour", "red")):
        assert list(client.post("/api/v1/tests/", EVENTS["tests"] | {field: value}).json()) == [field]


def test_a_campaign_raises_a_failure_for_what_failed(api):
    body = {"plant": "P1", "date": "2020-01-01", "kind": "proof", "passed": ["XV-1"], "failed": ["XV-2"]}
    assert len(api("engineer").post("/api/v1/tests/campaign/", body).json()) == 2
    assert Failure.objects.get().tag.name == "XV-2"


def test_a_deferral_is_approved_only_by_its_own_step(api):
    engineer = api("engineer")
    made = engineer.post("/api/v1/deferrals/", EVENTS["deferrals"] | {"approved_by": "me"}).json()
    url, approver = f"/api/v1/deferrals/{made['id']}/approve/", api("approver")
    assert (made["approved_by"], engineer.post(url).status_code) == ("", 403)
    read = approver.get(own := url.removesuffix("approve/"))["ETag"]
    engineer.patch(own, {"until": "2020-03-01"})
    assert approver.post(url, HTTP_IF_MATCH=read).status_code == 412
    assert approver.post(url).json()["approved_by"] == approver.user.username


def test_groups_due_tests_and_the_way_to_a_company_record(api, tags):
    failure(tags[0], day(5))
    client = api("engineer")
    [group] = client.get(f"/api/v1/equipment-groups/?plant=P1&as_of={day(100)}").json()["results"]
    assert (group["hours"], group["du_failures"]) == (4800, 1)
    assert group["lambda_updated"] == pytest.approx(2 / 1_004_800)
    for query in (f"as_of={ago(-1)}", "plant=P9", "colour=red"):
        assert list(client.get(f"/api/v1/equipment-groups/?{query}").json()) == [query.split("=")[0]]
    assert [due["state"] for due in client.get("/api/v1/tests-due/").json()["results"]] == ["overdue"] * 2
    assert api(P2="viewer").get("/api/v1/equipment-groups/").json()["count"] == 0
    [made] = client.post("/api/v1/company-records/propose/", {"equipment_group": "Valves"}).json()
    use = f"/api/v1/company-records/{made['id']}/use/"
    assert (made["record"], client.post(use).status_code) == ("REC-COMPANY", 400)
    builders.make_record("REC-COMPANY")
    assert client.get("/api/v1/tags/?record=REC-COMPANY").json()["count"] == 2
    [late] = valves(1, prefix="NEW")
    builders.make_sif("LATE", builders.group("G", "1oo1", "NEW-1"))
    preview = client.get(use.replace("/use/", "/impact/")).json()
    assert [sif["name"] for sif in preview["sifs"]] == ["LATE"]
    builders.save(late, test_interval_h=4380.0)
    assert client.post(use, {"digest": preview["digest"]}).status_code == 409
    assert client.post(use).json() == {"tags": 1}


def test_a_group_comes_with_its_years_and_the_tags_that_fail_repeatedly(api, tags):
    failure(tags[0], day(5)), failure(tags[0], day(9))
    client = api("viewer")
    [listed] = client.get("/api/v1/equipment-groups/").json()["results"]
    group = client.get(f"/api/v1/equipment-groups/{listed['id']}/?as_of={day(100)}").json()
    assert [sum(year[key] for year in group["years"]) for key in ("hours", "du_failures")] == [4800, 2]
    assert [(each["tag"], each["du_failures"]) for each in group["repeaters"]] == [("XV-1", 2)]
