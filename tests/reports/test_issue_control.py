import hashlib

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from reports import services
from reports.changes import fact_changes
from reports.models import Letterhead, Report, ReportFile, SifText
from reports.signatures import signature_warnings
from reports.standing import changes_since, overtaken
from sildata.core.models import Change, User
from sildata.core.models.base import HistoryError
from sildata.plant.models import Tag
from tests import builders
from tests.reports.making import double_the_interval, draft, issue, sign, work

pytestmark = pytest.mark.usefixtures("sketched")


def test_an_issued_report_is_stored_with_its_hash_and_never_made_again(sif, people):
    report = issue(people, sif=sif)
    content = bytes(report.file.content)
    assert (report.status, report.revision) == ("issued", 1)
    assert report.file.sha256 == hashlib.sha256(content).hexdigest()
    double_the_interval()
    assert bytes(work(report).file.content) == content
    with pytest.raises(ValidationError, match="not a draft"):
        sign("approve", people[2], report)
    with pytest.raises(HistoryError):
        ReportFile.objects.update(content=b"")
    assert [change.change_set.who for change in Change.of(report)] == ["ada", "carl", "eve"]


def test_a_draft_is_checked_before_it_is_approved_and_each_step_needs_its_role(sif, people):
    report = draft(people[0], sif=sif)
    with pytest.raises(ValidationError, match="not been checked"):
        sign("approve", people[2], report)
    with pytest.raises(PermissionDenied):
        sign("check", builders.make_user("vic", "viewer"), report)
    sign("check", people[1], report)
    with pytest.raises(ValidationError, match="checked already"):
        sign("check", people[0], report)
    for user in (people[1], builders.make_user("far", P1="engineer", P2="approver")):
        with pytest.raises(PermissionDenied):
            sign("approve", user, report)


def test_signing_ones_own_report_is_disclosed(sif, people):
    assert signature_warnings(issue(people, sif=sif)) == []
    alone = issue([people[2]] * 3, sif=sif)
    assert signature_warnings(alone) == [
        "This report was checked and approved by the person who prepared it."
    ]
    by_two = issue([people[0], people[2], people[2]], sif=sif)
    assert signature_warnings(by_two) == ["This report was checked and approved by the same person."]


@pytest.mark.parametrize("settled", [False, True])
def test_nothing_is_issued_from_a_result_that_has_changed(sif, people, settled):
    report = draft(people[0], sif=sif)
    sign("check", people[1], report)
    double_the_interval()
    if settled:
        builders.settle()
    with pytest.raises(ValidationError, match="has changed since"):
        sign("approve", people[2], report)


@pytest.mark.parametrize(
    ("meanwhile", "words"),
    [
        (double_the_interval, "changed after it was approved"),
        (lambda: User.objects.update(role="engineer"), "ada no longer has the approver role"),
    ],
)
def test_what_changes_while_an_approved_report_waits_for_the_worker_stops_it(sif, people, meanwhile, words):
    report = draft(people[0], sif=sif)
    sign("check", people[1], report), sign("approve", people[2], report)
    meanwhile()
    report = work(report)
    assert (report.status, report.approved_by, report.file.issued) == ("draft", None, False)
    assert words in report.problem


def test_a_draft_from_before_an_update_of_sildata_is_not_issued(sif, people, monkeypatch):
    report = draft(people[0], sif=sif)
    monkeypatch.setattr(services, "__version__", "99.0")
    with pytest.raises(ValidationError, match="has been updated"):
        sign("check", people[1], report)


def test_a_change_is_shown_where_it_lies_in_a_long_text_and_zero_is_not_a_blank():
    before, after = ({"a": "Words. " * 99 + end, "b": n} for n, end in enumerate(("Fit.", "Unfit.")))
    text, count = fact_changes("SIF", before, after, {"a": "A", "b": "B"})
    assert text.before.endswith(" Fit.") and text.after.endswith(" Unfit.") and len(text.after) < 99
    assert (count.before, count.after) == ("0", "1")


def test_a_plant_report_with_an_incomplete_sif_is_not_issued(sif, people):
    builders.make_sif("SIF-2")
    with pytest.raises(ValidationError, match="SIF-2 has no current result"):
        issue(people, kind="plant", plant=sif.plant)


def test_two_drafts_cannot_become_the_same_revision(sif, people):
    other = draft(people[0], sif=sif)
    sign("check", people[1], other)
    issue(people, sif=sif)
    with pytest.raises(ValidationError, match="Revision 1 has been approved from another draft"):
        sign("approve", people[2], other)


def test_a_change_overtakes_only_the_reports_that_rest_on_it_until_it_is_undone(sif, people):
    other = builders.make_sif("SIF-2", builders.group("Valve", "1oo1", "XV-2"))
    reports = [issue(people, sif=sif), issue(people, kind="plant", plant=sif.plant), issue(people, sif=other)]
    builders.save(Letterhead(), company="Another name")
    assert overtaken(reports) == set()
    double_the_interval()
    assert overtaken(reports) == {reports[0].pk, reports[1].pk}
    builders.settle()
    assert [(each.subject, each.label) for each in changes_since(reports[0])] == [
        ("SIF-1", "Result"),
        ("SIF-1: Tag XV-1", "Proof-test interval"),
    ]
    builders.save(Tag.objects.get(name="XV-1"), test_interval_h=8760.0)
    builders.settle()
    assert overtaken(reports) == set()


def test_new_words_or_a_new_sif_overtake_a_report(sif, people):
    of_sif, of_plant = issue(people, sif=sif), issue(people, kind="plant", plant=sif.plant)
    builders.save(SifText(), sif=sif, conclusion="Fit")
    builders.make_sif("SIF-2"), builders.settle()
    assert [(c.label, c.before, c.after) for c in changes_since(of_sif)] == [
        ("Conclusion", "–", "Fit"),
    ]
    assert [(c.subject, c.after) for c in changes_since(of_plant)] == [("SIF-2", "added")]


def test_the_next_revision_supersedes_the_last(sif, people):
    issue(people, sif=sif), issue(people, sif=sif)
    assert list(Report.objects.values_list("revision", "superseded")) == [(2, False), (1, True)]
