"""The plant as it stood on an earlier day."""

from datetime import UTC, date, datetime, timedelta

import pytest
from django.core.exceptions import ValidationError
from django.db.models import F, QuerySet
from django.utils import timezone

from calculations.models import Run
from reports.history import sif_entries
from reports.kinds import KINDS
from reports.models import Report, SifText
from sildata.core.models import ChangeSet
from sildata.plant.models import Sif, Tag
from tests import builders
from tests.reports.making import double_the_interval, draft, pages, sign, work


def let_a_day_pass():
    # History cannot be rewritten through its own managers.
    for model, field in ((Run, "created_at"), (ChangeSet, "at")):
        QuerySet(model).update(**{field: F(field) - timedelta(days=1)})


def days_ago(count):
    return timezone.localdate() - timedelta(days=count)


def test_an_earlier_report_has_that_days_names_words_sifs_and_figures(sif, people):
    text = builders.save(SifText(), sif=sif, function="The old words.")
    let_a_day_pass()
    double_the_interval()
    builders.save(sif, name="Renamed", retired=True), builders.save(text, function="The new words.")
    builders.make_sif("SIF-2"), builders.settle()
    [entry] = sif_entries(Sif.objects.all(), days_ago(1))
    assert (entry["name"], entry["retired"], entry["text"]) == (
        "SIF-1",
        False,
        {"function": "The old words."},
    )
    report = draft(kind="plant", plant=sif.plant, as_of=days_ago(1))
    text = pages(report)
    assert f"how things stood at the end of {days_ago(1)}" in text[0]
    assert "4.4E-03" in text[3] and "8.7E-03" not in " ".join(text)
    with pytest.raises(ValidationError, match="cannot be issued"):
        sign("check", people[1], report)


@pytest.mark.parametrize("mended", [None, {}, {"test_interval_h": 100.0}])
def test_a_result_that_a_change_had_already_voided_is_not_shown_for_that_day(sif, mended):
    tag = Tag.objects.get()
    record = tag.record
    let_a_day_pass()
    builders.save(tag, record=None), builders.settle()
    let_a_day_pass()
    if mended is not None:
        builders.save(tag, record=record, **mended), builders.settle()
    runs = [sif_entries(Sif.objects.all(), days_ago(count))[0]["run"] for count in (2, 1)]
    assert runs == [sif.runs.get(number=1).pk, None]


def test_a_day_before_the_plant_existed_is_refused(sif):
    assert "had not been entered yet" in draft(sif=sif, as_of=days_ago(1)).problem


def test_the_page_shows_that_days_results_and_refuses_today(sif, login):
    let_a_day_pass()
    double_the_interval(), builders.settle()
    client, url = login("viewer"), f"/plants/{sif.plant_id}/earlier/?day="
    assert "4.4E-03" in client.get(f"{url}{days_ago(1)}").text
    assert "Choose a day before today" in client.get(f"{url}{days_ago(0)}").text


def test_a_viewer_makes_reports_of_an_earlier_day_and_no_others(sif, login, api, sketched):
    let_a_day_pass()
    page, client, day = login(P1="viewer"), api(P1="viewer"), str(days_ago(1))
    url = f"/plants/{sif.plant_id}/earlier/?day={day}"
    assert "Make PDF report of that day" in page.get(url).text
    page.post(url), page.post(url, {"sif": sif.pk})
    assert client.post("/api/v1/reports/", {"plant": "P1", "as_of": day}).status_code == 202
    made = [work(report) for report in Report.objects.order_by("pk")]
    assert [(each.kind, each.status) for each in made] == [
        ("plant", "draft"),
        ("sif", "draft"),
        ("plant", "draft"),
    ]
    assert page.get(f"/reports/{made[0].pk}/pdf/").status_code == 200
    assert page.post(f"/reports/{made[0].pk}/again/").status_code == 302

    present = draft(sif=sif)
    builders.make_plant("P2")
    refusals = [
        client.post("/api/v1/reports/", {"plant": "P1"}),
        client.post("/api/v1/reports/", {"plant": "P1", "as_of": None}),
        client.post("/api/v1/reports/", {"kind": "dossier", "as_of": day}),
        client.post("/api/v1/reports/", {"plant": "P2", "as_of": day}),
        api().post("/api/v1/reports/", {"plant": "P1", "as_of": day}),
        page.post(f"/reports/{made[0].pk}/check/"),
        page.post(f"/reports/{present.pk}/again/"),
        page.post(url, {"sif": "x"}),
    ]
    assert [answer.status_code for answer in refusals] == [403, 403, 400, 400, 403, 403, 403, 404]
    assert Report.objects.count() == 5


def test_the_api_names_the_run_that_held_on_that_day(sif, api):
    run = builders.state_of(sif).run
    let_a_day_pass()
    double_the_interval(), builders.settle()
    client, url = api("viewer"), f"/api/v1/plants/{sif.plant_id}/earlier/?as_of="
    assert [row["run"] for row in client.get(f"{url}{days_ago(1)}").json()["results"]] == [run.pk]
    assert list(client.get(f"{url}{days_ago(0)}").json()) == ["as_of"]


def test_an_earlier_day_ends_at_the_plants_own_midnight(sif, api):
    builders.save(sif.plant, time_zone="Australia/Perth")
    QuerySet(Run).update(created_at=datetime(2025, 1, 1, tzinfo=UTC))
    QuerySet(ChangeSet).update(at=datetime(2025, 1, 1, tzinfo=UTC))
    builders.save(sif, name="Renamed")
    # 04:00 on 4 June in Perth.
    QuerySet(ChangeSet).filter(at__gt=datetime(2025, 1, 2, tzinfo=UTC)).update(
        at=datetime(2025, 6, 3, 20, tzinfo=UTC)
    )
    for day, name in ((date(2025, 6, 3), "SIF-1"), (date(2025, 6, 4), "Renamed")):
        assert (
            api("viewer")
            .get(f"/api/v1/plants/{sif.plant_id}/earlier/?as_of={day}")
            .json()["results"][0]["name"]
            == name
        )
        for scope in ({"kind": "plant"}, {"kind": "sif", "sif": sif}):
            [basis] = KINDS[scope["kind"]].freeze([Report(plant=sif.plant, as_of=day, **scope)])
            assert basis["sifs"][0]["name"] == name
