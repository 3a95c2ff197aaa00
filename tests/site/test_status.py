"""The backlog, failed jobs and their retry, and how heartbeats are read. tests/faults has live workers."""

from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from calculations import services as calculations
from calculations.models import SifState
from calculations.operated import services as operated
from calculations.operated.models import Operated
from calculations.planning import services as planning
from calculations.planning.models import IntervalPlan
from reports import jobs as report_jobs
from reports.models import Report
from sildata.core.jobs import MAX_ATTEMPTS
from sildata.exchange import jobs as import_jobs
from sildata.exchange import services as importing
from sildata.exchange.models import Upload
from sildata.plant.models import Tag
from sildata.site.celery import app
from sildata.site.serving.workers import PROCESSES
from sildata.site.status import heartbeats
from sildata.site.status.heartbeats import Heartbeat
from tests import builders
from tests.faults.servers import RedisServer
from tests.pages import text

pytestmark = pytest.mark.django_db

KINDS = ["calculations", "as-operated", "reports", "imports", "plans"]
GAVE_UP = "The worker stopped 3 times"


def ago(**time):
    return timezone.now() - timedelta(**time)


def status(client):
    return client.get("/api/v1/status/").json()


def counts(client, what):
    return {row["kind"]: row[what] for row in status(client)["backlog"]}


def failure(client, kind):
    [job] = [job for job in status(client)["failures"] if job["kind"] == kind]
    return job


@pytest.fixture
def engineer(api, monkeypatch):
    """Of plant P1, which has one waiting job of each kind."""
    sif = builders.make_sif("SIF-1", builders.group("Valve", "1oo1", "XV-1"))
    client = api(P1="engineer")
    assert client.post("/api/v1/reports/", {"plant": "P1", "sif": "SIF-1"}).status_code == 202
    planning.request_plan(client.user, planning.options_of(sif.plant))
    monkeypatch.setattr(importing, "AT_ONCE_BYTES", 0)
    importing.start(client.user, [SimpleUploadedFile("tags.csv", b"plant,tag,pti\nP1,NEW,1 y")], {})
    return client


def sweep():
    calculations.give_up()
    operated.give_up()
    report_jobs.republish_lost()
    import_jobs.sweep()
    planning.republish_lost()


@pytest.fixture
def failed(engineer):
    for model in (SifState, Operated, Report, Upload, IntervalPlan):
        model.objects.update(attempts=MAX_ATTEMPTS, queued_at=ago(minutes=1))
    sweep()
    return engineer


def test_the_backlog_counts_each_kind_with_an_age_that_sweeps_do_not_reset(engineer, login):
    SifState.objects.update(stale_since=ago(minutes=10))
    Operated.objects.update(queued_at=ago(minutes=20))
    Report.objects.update(prepared_at=ago(minutes=30), queued_at=ago(minutes=30))
    Upload.objects.update(asked_at=ago(minutes=40), queued_at=ago(minutes=40), created_at=ago(days=1))
    IntervalPlan.objects.update(created_at=ago(minutes=50), queued_at=ago(minutes=50))
    sweep()
    assert counts(engineer, "waiting") == dict.fromkeys(KINDS, 1)
    assert [age_s // 600 for age_s in counts(engineer, "oldest_s").values()] == [1, 2, 3, 4, 5]
    assert "PDF reports 1 30 min 0" in text(login("viewer").get("/status/"))


def test_people_count_only_the_jobs_of_their_plants_and_their_own_imports(engineer, api):
    assert counts(api(P2="admin"), "waiting") == dict.fromkeys(KINDS, 0)
    assert counts(api(P1="engineer"), "waiting") == dict.fromkeys(KINDS, 1) | {"imports": 0}
    assert counts(api("admin"), "waiting") == dict.fromkeys(KINDS, 1)


@pytest.mark.parametrize("kind", KINDS)
def test_a_failed_job_shows_why_and_waits_again_after_one_retry(failed, kind):
    job = failure(failed, kind)
    assert job["reason"].startswith(GAVE_UP) and job["can_retry"]
    url = f"/api/v1/status/{kind}/{job['id']}/retry/"
    assert [failed.post(url).status_code for _ in range(2)] == [202, 404]
    assert counts(failed, "waiting") == dict.fromkeys(KINDS, 0) | {kind: 1}
    assert counts(failed, "failed") == dict.fromkeys(KINDS, 1) | {kind: 0}


def test_a_retry_needs_the_engineer_role_on_the_jobs_plant(failed, api):
    viewer, stranger = api(P1="viewer", P2="engineer"), api(P2="admin")
    assert [job["can_retry"] for job in status(viewer)["failures"]] == [False] * 4
    assert status(stranger)["failures"] == []
    for job in status(failed)["failures"]:
        url = f"/api/v1/status/{job['kind']}/{job['id']}/retry/"
        assert viewer.post(url).status_code == (404 if job["kind"] == "imports" else 403)
        assert stranger.post(url).status_code == 404
    assert failed.post("/api/v1/status/other/1/retry/").status_code == 404
    assert counts(failed, "failed") == dict.fromkeys(KINDS, 1)


def test_the_page_offers_a_retry_to_engineers_and_takes_a_second_click(failed, login):
    seen = text(login(P1="viewer").get("/status/"))
    assert seen.count(GAVE_UP) == seen.count("An engineer can retry it.") == 4
    client, url = login(P1="engineer"), f"/status/reports/{Report.objects.get().pk}/retry/"
    assert url in client.get("/status/").content.decode()
    assert "Trying again: Safety analysis report: P1 SIF-1." in text(client.post(url, follow=True))
    assert "no longer among the failed" in text(client.post(url, follow=True))
    assert Report.objects.pending().get().prepared_by == client.user


def test_a_retried_import_stops_at_its_preview(failed):
    upload = Upload.objects.get()
    assert failed.post(f"/status/imports/{upload.pk}/retry/").url == upload.get_absolute_url()
    import_jobs.work(upload.pk)
    assert Upload.objects.get().status == "ready"
    assert not Tag.objects.filter(name="NEW").exists()


def test_a_failed_issue_is_listed_but_never_signed_from_here(engineer, api):
    Report.objects.update(status="issuing", attempts=MAX_ATTEMPTS, queued_at=ago(minutes=1))
    sweep()
    job = failure(approver := api("approver"), "reports")
    assert job["reason"].startswith(GAVE_UP) and not job["can_retry"]
    assert approver.post(f"/api/v1/status/reports/{job['id']}/retry/").status_code == 400
    assert Report.objects.get().approved_by is None


def test_a_failed_report_stays_listed_until_the_same_document_is_asked_for(failed):
    for other in ({"plant": "P1"}, {"plant": "P1", "sif": "SIF-1", "as_of": str(ago(days=3).date())}):
        assert failed.post("/api/v1/reports/", other).status_code == 202
    assert counts(failed, "failed")["reports"] == 1
    Report.objects.pending().update(status="failed", problem="For a test")
    assert failed.post("/api/v1/reports/", {"plant": "P1"}).status_code == 202
    assert counts(failed, "failed")["reports"] == 2


def test_a_sif_that_lacks_data_is_no_failed_job_but_one_that_breaks_the_calculation_is(api, monkeypatch):
    builders.make_sif("EMPTY")
    builders.make_tag("XV-1", in_service=ago(days=100).date())
    builders.make_sif("SIF-1", builders.group("Valve", "1oo1", "XV-1"))
    builders.settle()
    monkeypatch.setattr("calculations.operated.evaluation.Evaluation.result", lambda self: 1 / 0)
    operated.operate_here()
    assert Operated.objects.filter(found="unknown").count() == 2
    [job] = status(api("viewer"))["failures"]
    assert (job["kind"], job["subject"]) == ("as-operated", "P1 SIF-1")
    assert "ZeroDivisionError" in job["reason"]


def test_with_no_broker_the_workers_are_unknown_and_only_an_administrator_reads_the_error(api, login):
    seen = status(api(P1="admin"))
    assert not seen["working"]
    assert [part["state"] for part in seen["parts"]] == ["silent", *["unknown"] * (len(PROCESSES) + 1)]
    assert ".sock" in status(api("admin"))["parts"][0]["error"]
    page = text(login("approver").get("/status/"))
    assert "Message broker: not answering." in page
    assert ".sock" not in f"{page} {seen}"


@pytest.fixture
def broker(monkeypatch):
    with RedisServer() as server:
        monkeypatch.setitem(app.conf, "broker_write_url", server.url)
        yield server


def heard(broker, role, host, age_s=0, **more):
    heartbeats.send(Heartbeat(f"{role}@{host}", host, [] if role == "beat" else [role], **more))
    broker.age_heartbeat(f"{role}@{host}", age_s)


def test_a_broker_that_has_just_started_calls_no_worker_dead(broker, login):
    page = text(login("viewer").get("/status/"))
    assert "has just started" in page and "Not running" not in page


def test_a_queue_is_served_while_one_of_its_machines_answers(broker, api, login):
    for role in (*PROCESSES, "beat"):
        heard(broker, role, "north")
    heard(broker, "reports", "north", age_s=300, running_s=[5])
    heard(broker, "reports", "south", running_s=[20, 600])
    admin = login("admin")
    page = text(admin.get("/status/"))
    assert "Not answering north 5 min ago" in page and "Busy On one job for 10 min south" in page
    assert status(api("viewer"))["working"]

    heartbeats.withdraw("reports@south")
    assert "Report worker: not answering. No PDF or test plan is made." in text(admin.get("/status/"))
    assert not status(api("viewer"))["working"]
    assert "north" not in f"{text(login(P1='admin').get('/status/'))} {status(api(P1='admin'))}"


def test_a_worker_of_another_version_is_pointed_out(broker, login):
    for role in (*PROCESSES, "beat"):
        heard(broker, role, "north")
    viewer = login("viewer")
    assert "Jobs are being done" in text(viewer.get("/status/"))
    heard(broker, "calculations", "south", version="0.0.1")
    page = text(viewer.get("/status/"))
    assert "different versions" in page and "Runs version 0.0.1" in page
    assert "Jobs are being done" not in page
