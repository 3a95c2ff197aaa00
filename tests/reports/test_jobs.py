from datetime import timedelta

import pytest
from django.utils import timezone

from reports import jobs
from reports.models import Report, ReportFile
from reports.pdf import compose
from sildata.core import jobs as core_jobs
from sildata.core.models import User
from tests.reports.making import ask, draft, sign, work

pytestmark = pytest.mark.usefixtures("sketched")


def age(**values):
    Report.objects.update(queued_at=timezone.now() - timedelta(hours=1), **values)


def test_a_second_click_and_a_second_message_make_no_second_file(sif, people):
    report = ask(people[0], sif=sif)
    assert ask(people[0], sif=sif) == report
    work(report), work(report)
    assert ReportFile.objects.count() == 1


def test_the_sweep_sends_a_lost_job_again(sif, monkeypatch, django_capture_on_commit_callbacks):
    report, sent = ask(sif=sif), []
    monkeypatch.setattr(core_jobs, "_publish", lambda *message: sent.append(message))
    with django_capture_on_commit_callbacks(execute=True):
        jobs.republish_lost()
        age()
        jobs.republish_lost()
        jobs.republish_lost()
    assert sent == [("reports.render", [[report.pk]])]


def test_the_sweep_gives_up_on_a_job_that_keeps_killing_its_worker(sif):
    report = ask(sif=sif)
    age(attempts=core_jobs.MAX_ATTEMPTS)
    jobs.republish_lost()
    assert "stopped 3 times" in work(report).problem


def test_a_job_has_the_rights_that_its_user_has_when_it_runs(sif, people):
    report = ask(people[0], sif=sif)
    User.objects.filter(pk=people[0].pk).update(role="viewer")
    assert "no longer has the engineer role" in work(report).problem


def test_a_worker_that_lost_its_lease_stores_nothing(sif, monkeypatch):
    def slow(report, progress):
        Report.objects.update(lease_token=None)
        return compose.Pdf(b"late", 1)

    monkeypatch.setattr(compose, "compose", slow)
    assert (draft(sif=sif).status, ReportFile.objects.count()) == ("waiting", 0)


def test_a_failure_while_issuing_leaves_a_checked_draft_that_can_be_approved_again(sif, people, monkeypatch):
    report = draft(people[0], sif=sif)
    sign("check", people[1], report), sign("approve", people[2], report)
    with monkeypatch.context() as broken:
        broken.setattr(compose, "compose", lambda *_: 1 / 0)
        report = work(report)
    assert (report.status, report.approved_by, report.checked_by) == ("draft", None, people[1])
    sign("approve", people[2], report)
    assert work(report).status == "issued"
