"""A plant's days and times are those of its own clock."""

from datetime import UTC, date, datetime, timedelta

import pytest
from django.utils import timezone

from calculations.operated.digest import digest_for
from calculations.operated.models import Operated
from calculations.operated.services import operate_here
from sildata.operations.models import Bypass, Demand
from sildata.plant.models import Plant
from tests import builders
from tests.exchange.sheets import counts, errors, notes
from tests.operations.events import imported, proof_test, record, valves
from tests.pages import inputs, submit, text

pytestmark = pytest.mark.usefixtures("sif")
# It is 06:00 on 4 June in Perth, and still 3 June on the site's clock.
NOW = datetime(2025, 6, 3, 22, tzinfo=UTC)
TRIP = {"plant": "P1", "sif": "S", "kind": "spurious"}


def move_to(zone):
    return builders.save(Plant.objects.get(code="P1"), time_zone=zone)


@pytest.fixture
def set_clock(monkeypatch):
    return lambda moment: monkeypatch.setattr(timezone, "now", lambda: moment)


@pytest.fixture
def perth(sif, set_clock):
    set_clock(NOW)
    return move_to("Australia/Perth")


def test_the_zone_is_set_by_page_api_and_import_and_must_exist(login, api, tmp_path, valve):
    client, url = login("admin"), f"/plants/{valve.plant_id}/edit/"
    assert "Europe/Oslo" in text(submit(client, url, time_zone="Europe/Olso")).partition("Did you mean")[2]
    submit(client, url, time_zone="Asia/Tokyo")
    assert "Asia/Tokyo" in text(client.get(valve.plant.get_absolute_url()))
    robot, url = api("admin"), f"/api/v1/plants/{valve.plant_id}/"
    assert list(robot.patch(url, {"time_zone": "Mars"}).json()) == ["time_zone"]
    assert robot.patch(url, {"time_zone": "Asia/Dubai"}).json()["time_zone"] == "Asia/Dubai"
    assert "not a time zone" in errors(imported(tmp_path, "plants", "plant,time_zone", "P1,Oslo"))
    imported(tmp_path, "plants", "plant,time_zone", "P1,Europe/Oslo")
    assert Plant.objects.get().time_zone == "Europe/Oslo"


def test_a_new_zone_leaves_design_results_alone_and_renews_those_as_operated():
    builders.settle(), operate_here()
    move_to("Asia/Tokyo")
    assert not builders.stale_names() and Operated.objects.waiting().count() == 1


def test_today_in_the_east_is_not_the_future(perth, login, api, tmp_path):
    client, robot = login("engineer"), api("engineer")
    for form in ("demands", "tests", "failures", "deferrals", "replacements"):
        assert inputs(client.get(f"/follow-up/{form}/new/"))["date"] == ["2025-06-04"]
    assert submit(client, "/follow-up/demands/new/?sif=S", kind="real").status_code == 302
    assert robot.post("/api/v1/demands/", TRIP | {"date": "2025-06-04 05:59"}).status_code == 201
    [refusal] = robot.post("/api/v1/demands/", TRIP | {"date": "2025-06-04 06:01"}).json()["date"]
    assert "it is 2025-06-04 06:00" in refusal and "Australia/Perth" in refusal
    assert imported(tmp_path, "demands", "sif,date,kind", "S,2025-06-04 01:00,spurious").applied
    assert robot.get("/api/v1/equipment-groups/?plant=P1&as_of=2025-06-04").status_code == 200
    operate_here()
    found = Operated.objects.listed().get().current
    assert (found["day"], found["demands"]["real"], found["demands"]["spurious"]) == ("2025-06-04", 1, 2)


def test_today_on_the_site_is_the_future_in_the_west(set_clock, api):
    set_clock(datetime(2025, 6, 4, 2, tzinfo=UTC))
    move_to("America/Chicago")
    assert (
        "future" in api("engineer").post("/api/v1/demands/", TRIP | {"date": "2025-06-04"}).json()["date"][0]
    )


def test_one_list_judges_each_plant_by_its_own_day(perth, api):
    for tag in (perth.tags.get(), *valves(1, "P2")):
        proof_test(tag, date(2024, 6, 3))
    dues = api("viewer").get("/api/v1/tests-due/").json()["results"]
    assert [(due["plant"], due["state"]) for due in dues] == [("P1", "overdue"), ("P2", "soon")]


def test_a_bypass_opened_this_morning_is_listed_with_the_plants_time(perth, login):
    client = login("engineer")
    valves(1, "P2")
    submit(client, "/follow-up/bypasses/new/?plant=P1&tag=XV-1", start="2025-06-04T05:30")
    assert Bypass.objects.get().start == NOW - timedelta(minutes=30)
    for url in ("/follow-up/", "/follow-up/bypasses/", "/follow-up/bypasses/?since=2025-06-04"):
        assert "2025-06-04 05:30" in text(client.get(url)), url
    assert "XV-1, since 2025-06-04 05:30" in digest_for(client.user)


def test_a_result_as_operated_expires_at_the_plants_midnight(perth, set_clock):
    operate_here()
    for hours, stale in ((17.9, False), (18, True)):
        set_clock(NOW + timedelta(hours=hours))
        assert (Operated.objects.listed().get().standing == "stale") == stale


def test_a_time_with_an_offset_is_put_on_the_plants_clock(perth, api, tmp_path):
    made = api("engineer").post("/api/v1/demands/", TRIP | {"date": "2020-01-01T20:00Z"}).json()
    assert (made["date"], made["time"]) == ("2020-01-02", "04:00")
    again = imported(tmp_path, "demands", "sif,date,kind", "S,2020-01-01T20:00Z,spurious")
    assert counts(again)["demands"] == (0, 0, 1)


def test_a_bypass_log_is_not_doubled_once_the_plant_has_its_zone(tmp_path):
    log = ("tag,start,end", "XV-1,2020-01-01 08:00,2020-01-01 10:00")
    imported(tmp_path, "bypasses", *log)
    move_to("Australia/Perth")
    assert counts(imported(tmp_path, "bypasses", *log))["bypasses"] == (0, 1, 0)
    assert Bypass.objects.get().start == datetime(2020, 1, 1, tzinfo=UTC)


class TestSummerTime:
    """In Oslo, 02:00 to 03:00 came twice on 27 October 2024, from 00:00 UTC, and not at all on 31 March."""

    @pytest.fixture(autouse=True)
    def oslo(self, sif):
        move_to("Europe/Oslo")

    def test_a_bypass_across_the_change_lasts_half_an_hour(self, login, api, tmp_path):
        start, end = "2024-10-27T02:45", "2024-10-27T02:15"
        for enter in (
            lambda: submit(login("engineer"), "/follow-up/bypasses/new/?tag=XV-1", start=start, end=end),
            lambda: api("engineer").post(
                "/api/v1/bypasses/", {"plant": "P1", "tag": "XV-1", "start": start, "end": end}
            ),
            lambda: imported(tmp_path, "bypasses", "tag,start,end", f"XV-1,{start},{end}"),
        ):
            enter()
            made = Bypass.objects.get()
            assert made.start == datetime(2024, 10, 27, 0, 45, tzinfo=UTC) == made.end - timedelta(minutes=30)
            Bypass.objects.all()._raw_delete("default")

    def test_the_page_says_that_the_hour_came_twice_and_takes_either(self, login):
        client, url = login("engineer"), "/follow-up/demands/new/?sif=S"
        trip = {"kind": "spurious", "date": "2024-10-27", "time": "02:30"}
        assert "came twice" in text(client.get(submit(client, url, **trip).url))
        assert "The second 02:30 of that night" in text(submit(client, url, **trip))
        submit(client, url, **trip, time_second_pass="on")
        first, second = Demand.objects.order_by("pk")
        assert second.when.at - first.when.at == timedelta(hours=1)
        for demand in (first, second):
            assert "Nothing was changed" in text(
                client.get(submit(client, f"{demand.get_absolute_url()}edit/").url)
            )

    def test_an_untouched_bypass_keeps_its_pass(self, login, valve):
        start = datetime(2024, 10, 27, 1, 10, 30, tzinfo=UTC)
        made = record(Bypass(), tag=valve, start=start, end=start + timedelta(minutes=20))
        submit(login("engineer"), f"{made.get_absolute_url()}edit/", why="Plugged")
        assert list(Bypass.objects.values_list("start", "end", "reason")) == [(start, made.end, "Plugged")]

    def test_an_import_says_how_to_write_the_second(self, tmp_path):
        outcome = imported(tmp_path, "demands", "sif,date,kind", "S,2024-10-27 02:30,spurious")
        assert "write 2024-10-27 02:30+01:00" in notes(outcome)
        imported(tmp_path, "demands", "sif,date,kind", "S,2024-10-27 02:30+01:00,spurious")
        assert sorted(demand.when.at.hour for demand in Demand.objects.all()) == [0, 1]

    def test_an_hour_that_was_skipped_is_refused(self, login, api):
        page = submit(login("engineer"), "/follow-up/bypasses/new/?tag=XV-1", start="2024-03-31T02:30")
        answer = api("engineer").post("/api/v1/demands/", TRIP | {"date": "2024-03-31 02:30"})
        assert "clocks went forward" in text(page) and "clocks went forward" in answer.json()["date"][0]
