"""A day can hold several events, on every way in."""

from datetime import date, datetime

import pytest
from django.db import transaction

from sildata.operations.models import Bypass, Demand, Failure, Test
from tests import builders
from tests.exchange.sheets import command, counts, errors, load, notes, workbook
from tests.operations.events import as_operated, bypass, counting_failures, imported, proof_test, record
from tests.pages import submit, text

pytestmark = pytest.mark.usefixtures("sif")
DAY = date(2016, 6, 3)
TRIPS = "sif,date,kind"
TESTS = "tag,date,kind,result"
ROUTES = {
    "tests": {"tag": "XV-1", "kind": "proof", "result": "pass"},
    "demands": {"sif": "S", "kind": "spurious"},
    "device-changes": {"tag": "XV-1", "kind": "replaced"},
    "deferrals": {"tag": "XV-1", "until": "2016-08-01", "justification": "No stop"},
}


def times_of(model):
    return sorted(event.when_text for event in model.objects.filter(void=False))


@pytest.mark.parametrize("route", ROUTES)
def test_the_api_takes_a_second_event_with_its_time_and_frees_a_voided_one(api, route):
    client, url, event = api("engineer"), f"/api/v1/{route}/", ROUTES[route] | {"plant": "P1"}
    first = client.post(url, event | {"date": "2016-06-03 04:10"}).json()
    assert (first["date"], first["time"]) == ("2016-06-03", "04:10")
    assert "own time" in str(client.post(url, event | {"date": "2016-06-03T04:10"}).json())
    assert client.post(url, event | {"date": "2016-06-03", "time": "16:00"}).status_code == 201
    # A program that knows no times reads a plain date, sends it back, and loses nothing.
    one = f"{url}{first['id']}/"
    assert client.put(one, event | {"date": first["date"]}).json() == first
    client.patch(one, {"void": True})
    assert client.post(url, event | {"date": "2016-06-03 04:10"}).status_code == 201
    assert client.patch(one, {"void": False}).status_code == 400


@pytest.mark.parametrize(
    "given",
    [
        {"date": "2016-06-03 25:00"},
        {"date": "0001-01-01T00:30+05:00"},
        {"date": 5},
        {"time": "12"},
        {"time": "x:y"},
    ],
)
def test_the_api_names_the_field_of_a_bad_time(api, given):
    answer = api("engineer").post(
        "/api/v1/demands/", ROUTES["demands"] | {"plant": "P1", "date": DAY} | given
    )
    assert (answer.status_code, list(answer.json())) == (400, list(given))


def test_the_page_takes_a_second_trip_and_both_count(login, sif):
    client, url = login("engineer"), "/follow-up/demands/new/?sif=S"
    submit(client, url, kind="spurious", date=DAY)
    assert "give it its own time" in text(submit(client, url, kind="spurious", date=DAY))
    submit(client, url, kind="spurious", date=DAY, time="16:00")
    submit(client, url, kind="spurious", date="2016-06-03 04:10")
    assert times_of(Demand) == ["2016-06-03", "2016-06-03 04:10", "2016-06-03 16:00"]
    assert "2016-06-03 16:00" in text(client.get("/follow-up/demands/"))
    assert "Time 04:10" in text(client.get(Demand.objects.latest("pk").get_absolute_url()))
    assert as_operated(sif)["demands"]["spurious"] == 3


def test_a_voided_bypass_does_not_hold_its_start(valve):
    record(bypass(valve, DAY, hours=2), void=True)
    bypass(valve, DAY, hours=3)
    assert Bypass.objects.count() == 2


@pytest.mark.parametrize(
    "failed, passed, standing",
    [("08:00", "15:00", "holds"), ("15:00", "08:00", "defeated"), ("", "15:00", "defeated")],
)
def test_a_retest_ends_the_outage_only_if_it_surely_came_later(valve, sif, failed, passed, standing):
    proof_test(valve, DAY, "fail", time=failed)
    proof_test(valve, DAY, time=passed)
    assert len(counting_failures()) == 1
    assert (as_operated(sif, date(2016, 6, 30))["standing"] == "defeated") == (standing == "defeated")


def test_failing_again_after_a_passed_retest_is_a_second_failure(valve):
    for result, time in (("fail", "08:00"), ("pass", "10:00"), ("fail", "12:00")):
        proof_test(valve, DAY, result, time=time)
    assert times_of(Failure) == ["2016-06-03 08:00", "2016-06-03 12:00"]


def test_importing_twice_adds_nothing(tmp_path):
    trips = (TRIPS, "S,2016-06-03 04:10,spurious", "S,03.06.2016 16:00,spurious", "S,2016-06-03,real")
    tests = (TESTS, "XV-1,2016-06-03 15:00,proof,pass", "XV-1,2016-06-03 08:00,proof,fail")
    for name, lines in (("demands", trips), ("tests", tests)):
        assert counts(imported(tmp_path, name, *lines))[name] == (len(lines) - 1, 0, 0)
        assert counts(imported(tmp_path, name, *lines))[name] == (0, 0, len(lines) - 1)
    assert times_of(Demand) == ["2016-06-03", "2016-06-03 04:10", "2016-06-03 16:00"]
    assert times_of(Failure) == ["2016-06-03 08:00"]


def test_a_spreadsheets_own_times_are_read(tmp_path):
    rows = [["S", (datetime(2016, 6, 3, hour, 10), "dd/mm/yyyy hh:mm"), "spurious"] for hour in (4, 23)]
    load(workbook(tmp_path / "log.xlsx", demands=[TRIPS.split(","), *rows]), plant="P1")
    assert times_of(Demand) == ["2016-06-03 04:10", "2016-06-03 23:10"]


def test_two_rows_of_one_day_are_told_to_give_their_times(tmp_path):
    outcome = imported(tmp_path, "tests", TESTS, "XV-1,2016-06-03,proof,fail", "XV-1,2016-06-03,proof,pass")
    assert "give each its time" in errors(outcome)


def test_a_list_that_was_first_read_without_its_times_is_not_doubled(tmp_path):
    imported(tmp_path, "demands", TRIPS, "S,2016-06-03,spurious")
    outcome = imported(
        tmp_path, "demands", TRIPS, "S,2016-06-03 04:10,spurious", "S,2016-06-03 16:00,spurious"
    )
    assert counts(outcome)["demands"] == (1, 1, 0) and "stored with its date alone" in notes(outcome)
    assert counts(imported(tmp_path, "demands", TRIPS, "S,2016-06-03,spurious"))["demands"] == (0, 0, 1)


def test_a_timed_row_that_tells_another_story_is_another_event(tmp_path, valve):
    imported(tmp_path, "demands", f"{TRIPS},description", "S,2016-06-03,spurious,Crane")
    imported(tmp_path, "demands", f"{TRIPS},description", "S,2016-06-03 16:00,spurious,Lightning")
    proof_test(valve, DAY, "fail")
    imported(tmp_path, "tests", TESTS, "XV-1,2016-06-03 16:00,proof,pass")
    assert times_of(Demand) == times_of(Test) == ["2016-06-03", "2016-06-03 16:00"]
    assert len(counting_failures()) == 1


def test_a_voided_event_neither_comes_back_nor_swallows_another(tmp_path):
    imported(tmp_path, "demands", TRIPS, "S,2016-06-03,spurious")
    record(Demand.objects.get(), void=True)
    assert counts(imported(tmp_path, "demands", TRIPS, "S,2016-06-03,spurious"))["demands"] == (0, 0, 1)
    assert counts(imported(tmp_path, "demands", TRIPS, "S,2016-06-03,real"))["demands"] == (1, 0, 0)
    assert list(Demand.objects.order_by("pk").values_list("kind", "void")) == [
        ("spurious", True),
        ("real", False),
    ]


@pytest.mark.parametrize("name", ["plant.xlsx", "folder"])
def test_an_export_with_times_and_voided_twins_reads_back_unchanged(tmp_path, capsys, sif, valve, name):
    def stored():
        models = (Demand, Test, Failure, Bypass)
        return [sorted((event.when_text, event.void) for event in model.objects.all()) for model in models]

    builders.save(valve.plant, time_zone="Europe/Oslo")
    night = date(2016, 10, 30)
    with transaction.atomic():
        for time, void in (("", True), ("", True), ("", False), ("02:30", False), ("02:30+01:00", False)):
            record(Demand(), sif=sif, date=night, time=time, kind="spurious", void=void)
        proof_test(valve, DAY, "fail", time="08:00:15")
        proof_test(valve, DAY, time="15:00")
        record(bypass(valve, night, hours=1), void=True)
        bypass(valve, night, hours=1.5)
        before = stored()
        command(capsys, "export", "--plant", "P1", "-o", tmp_path / name)
        assert not any(created or changed for created, changed, _ in counts(load(tmp_path / name)).values())
        transaction.set_rollback(True)
    assert counts(load(tmp_path / name))["demands"] == (5, 0, 0)
    assert stored() == before
