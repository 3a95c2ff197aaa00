"""Events that would flatter a SIF are refused, and likely slips are questioned."""

import re
from datetime import date, timedelta

import pytest
from django.core.exceptions import ValidationError

from sildata.operations.models import Bypass, Deferral, Demand, Test
from tests import builders
from tests.exchange.sheets import errors, notes
from tests.operations.events import (
    ago,
    as_operated,
    bypass,
    change,
    day,
    demand,
    imported,
    proof_test,
    record,
    valves,
)
from tests.pages import inputs, submit, text

pytestmark = pytest.mark.usefixtures("sif")
SHUTDOWN = {"kind": "shutdown", "evidence": "Event log"}


def test_a_demand_before_the_sifs_service_is_refused_everywhere(login, api, tmp_path):
    page = submit(login("engineer"), "/follow-up/demands/new/?sif=S", kind="real", date="2006-01-01")
    body = {"plant": "P1", "sif": "S", "kind": "real", "date": "2006-01-01"}
    answer = api("engineer").post("/api/v1/demands/", body)
    outcome = imported(tmp_path, "demands", "sif,date,kind", "S,2006-01-01,real")
    for words in (text(page), answer.json()["date"][0], errors(outcome)):
        assert "S was not in service on 2006-01-01" in words
    assert not Demand.objects.exists()


def test_service_cannot_be_moved_past_a_demand(sif, valve, tmp_path):
    demand(sif, day(5))
    with pytest.raises(ValidationError, match="S had a demand"):
        builders.save(valve, in_service=day(6))
    assert "row 2" in errors(imported(tmp_path, "tags", "tag,in_service", f"XV-1,{day(6)}"))


def test_a_stored_demand_from_before_service_does_not_lower_the_rate(sif):
    demand(sif, day(100)), demand(sif, day(200))
    early = Demand.objects.create(sif=sif, date=date(2006, 1, 1), kind="real")
    found = as_operated(sif, day(730))
    assert (found["demands"]["real"], found["demands"]["years"]) == (2, 2)
    assert "left out of the counts: 1" in " ".join(found["warnings"])
    assert record(early, description="It can still be corrected").description


@pytest.mark.parametrize("time, counts", [("", False), ("03:00", False), ("05:00", True)])
def test_a_shutdown_during_a_bypass_is_no_test(valve, time, counts):
    bypass(valve, day(5), hours=4)
    if counts:
        assert proof_test(valve, day(5), time=time, **SHUTDOWN).pk
    else:
        with pytest.raises(ValidationError, match="it was bypassed from 2016-01-06 00:00"):
            proof_test(valve, day(5), time=time, **SHUTDOWN)


def test_a_failed_demand_is_no_test_and_is_not_offered_as_one(sif, login, api, tmp_path):
    client, failed = login("engineer"), demand(sif, day(5), outcome="failure")
    assert "Count it as a test" in text(client.get(demand(sif, day(9)).get_absolute_url()))
    assert "Count it as a test" not in text(client.get(failed.get_absolute_url()))
    body = {"plant": "P1", "date": day(5), "passed": ["XV-1"], **SHUTDOWN}
    answer = api("engineer").post("/api/v1/tests/campaign/", body)
    outcome = imported(tmp_path, "tests", "tag,date,kind,result,evidence", f"XV-1,{day(5)},shutdown,pass,Log")
    assert "S failed on that demand" in str(answer.json()) and "S failed on that demand" in errors(outcome)


def test_the_order_of_entry_gives_no_credit_either(sif, valve, tmp_path):
    proof_test(valve, day(5), **SHUTDOWN)
    with pytest.raises(ValidationError, match="Correct that test first"):
        demand(sif, day(5), outcome="failure")
    assert "is counted as a proof test" in errors(
        imported(tmp_path, "bypasses", "tag,start", f"XV-1,{day(4)}")
    )


def test_a_stored_shutdown_on_a_failed_demand_loses_its_credit(sif, valve, api):
    Test.objects.create(tag=valve, date=day(300), result="pass", **SHUTDOWN)
    Demand.objects.create(sif=sif, date=day(300), kind="real", outcome="failure")
    demand(sif, day(310))
    found = as_operated(sif, day(320))
    assert found["operated"]["pfd_now"] == pytest.approx(1e-6 * 24 * 321, rel=0.005)
    assert "is not counted as a test: XV-1" in " ".join(found["warnings"])
    assert api("viewer").get("/api/v1/tests-due/").json()["results"][0]["due"] == str(day(365))


@pytest.mark.parametrize(
    "route, values, warning",
    [
        ("bypasses", {"start": "2020-01-01T08:00"}, "XV-1 already has an open bypass"),
        ("deferrals", {"kind": "proof", "until": "2099-01-01"}, "more than the whole proof-test interval"),
        ("deferrals", {"kind": "partial", "until": "2020-02-01"}, "XV-1 has no partial test"),
    ],
)
def test_a_likely_slip_is_asked_about_on_the_page_and_warned_of_elsewhere(
    valve, login, api, tmp_path, route, values, warning
):
    model = Bypass if route == "bypasses" else Deferral
    if model is Bypass:
        bypass(valve, day(5))
    else:
        values = values | {"date": "2020-01-01", "justification": "No stop"}
    values, before = {"tag": "XV-1"} | values, model.objects.count()
    assert warning in notes(
        imported(tmp_path, route, ",".join(values), ",".join(values.values()), dry_run=True)
    )

    client, url = login("engineer"), f"/follow-up/{route}/new/"
    asked = submit(client, url, **values)
    assert warning in text(asked) and model.objects.count() == before
    tick = re.search(r'id="id_confirmed" value="(\w+)"', asked.text)[1]
    assert warning in text(client.get(client.post(url, inputs(asked) | {"confirmed": tick}).url))

    record(model.objects.latest("pk"), void=True)
    assert (
        warning in api("engineer").post(f"/api/v1/{route}/", values | {"plant": "P1"}).json()["warnings"][0]
    )


def test_record_tests_leaves_out_the_tags_that_it_would_refuse(valve, login):
    removed, bypassed = valves(2, prefix="XV-X")
    valves(1, prefix="XV-NEW", in_service=day(100))
    change(removed, day(1), "removed")
    bypass(bypassed, day(2))
    client, url = login("engineer"), f"/follow-up/tests/new/?equipment_group=Valves&date={day(5)}"
    for kind, listed in (("proof", [valve, bypassed]), ("shutdown", [valve])):
        page = client.get(f"{url}&kind={kind}")
        assert [name for name in inputs(page) if name[3:].isdecimal()] == [f"tag{tag.pk}" for tag in listed]
    assert "not listed: 2 (XV-NEW-1, XV-X-1)" in text(page) and "did not test them: 1 (XV-X-2)" in text(page)


def test_a_button_is_offered_only_to_those_who_may_use_it(valve, login):
    def offered(client):
        page = client.get(url).text
        return [action for action in ("edit", "approve") if f"{url}{action}/" in page]

    author, engineer, approver = login("approver"), login("engineer"), login("approver")
    until = ago(0) + timedelta(30)
    url = submit(author, "/follow-up/deferrals/new/?tag=XV-1", until=until, justification="No stop").url
    assert [offered(each) for each in (login("viewer"), author, approver)] == [
        [],
        ["edit"],
        ["edit", "approve"],
    ]
    approver.post(f"{url}approve/", {"version": 1})
    assert [offered(each) for each in (engineer, approver)] == [[], ["edit"]]
    assert [each.get(f"{url}edit/").status_code for each in (engineer, approver)] == [403, 200]
