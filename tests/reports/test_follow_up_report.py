from datetime import date

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone
from pypdf import PdfReader

from calculations.presentation.differences import Difference
from reports.models import Report
from reports.standing import changes_since, overtaken
from tests import builders
from tests.exchange.sheets import command
from tests.operations.events import (
    ago,
    bypass,
    day,
    demand,
    failure,
    proof_test,
    record,
    valves,
    yearly_tests,
)
from tests.pages import submit, text
from tests.reports.making import ask, draft, pages

pytestmark = pytest.mark.django_db
YEAR = {"since": date(2018, 1, 1), "until": date(2018, 12, 31)}


@pytest.fixture
def tags():
    """By the end of 2018 they have 919,800 hours, and one DU failure."""
    tags = valves(35)
    yearly_tests(tags[1:], day(1095))
    sif = builders.make_sif("INLET", builders.group("Valve", "1oo1", "XV-1"))
    failure(tags[1], day(800), description="<b>Stuck</b>")
    failure(tags[2], day(1200))
    bypass(tags[3], day(730), hours=30)
    demand(sif, day(900))
    return tags


def test_the_report_gives_the_periods_figures_and_nothing_later(tags):
    builders.make_sif("UNFINISHED")
    first, *rest = pages(draft(kind="follow_up", plant=tags[0].plant, **YEAR))
    assert "Only 1 of the plant's 2 SIFs could be judged" in first
    assert "1 of 1 SIF was found off target" in first and "P1-FUR-20180101-20181231" in first
    words = " ".join(rest)
    for expected in (
        "Valves 919,800 1 0.9 1.0E-06 1.0E-06 1.3E-06 2.0E-06 Keep",
        "Proof tests, and shutdowns counted as one 34",
        "Hours bypassed 6.0",
        "XV-1 Proof – 2016-12-31 730 Overdue",
        # Untested for 2.5 years in the middle of the period, and for three at its end.
        "INLET Over its limit 1.0E-02 4.4E-03 2.2E-02 1.3E-02 2.6E-02",
        "2018-06-19 INLET Real demand",
        "<b>Stuck</b>",
    ):
        assert expected in words
    assert str(day(1200)) not in words


def test_only_what_concerns_the_period_overtakes_it(tags, sketched):
    report = draft(kind="follow_up", plant=tags[0].plant, **YEAR)
    proof_test(tags[0], day(1096))
    assert not overtaken([report])
    record(tags[1].failures.get(), failure_class="NONC")
    assert ("Valves", "DU failures") in [(each.subject, each.label) for each in changes_since(report)]


def test_the_period_must_be_over_and_the_right_way_round(tags):
    for since, until, field in ((day(0), ago(0), "until"), (day(5), day(4), "since")):
        with pytest.raises(ValidationError) as refusal:
            ask(kind="follow_up", plant=tags[0].plant, since=since, until=until)
        assert list(refusal.value.message_dict) == [field]


def test_page_api_and_command_all_make_it(tags, login, api, capsys, tmp_path):
    client = login(P1="engineer")
    assert "period that is over" in text(submit(client, "/reports/follow-up/", until=ago(0)))
    assert submit(client, "/reports/follow-up/").status_code == 302
    assert login("viewer").get("/reports/follow-up/").status_code == 403
    assert (
        api("engineer").post("/api/v1/reports/", {"kind": "follow_up", "plant": "P1", **YEAR}).status_code
        < 300
    )
    assert {report.scope["until"] for report in Report.objects.all()} == {str(ago(1)), "2018-12-31"}
    command(
        capsys, "report", "--plant", "P1", "--follow-up", "--until", "2018-12-31", "-o", tmp_path / "f.pdf"
    )
    assert "from 2018-01-01 to 2018-12-31" in PdfReader(tmp_path / "f.pdf").pages[0].extract_text()


def test_a_sifs_report_says_on_its_first_page_that_operation_falls_short(tags):
    first, *rest = pages(draft(sif=tags[0].plant.sifs.get()))
    assert f"As operated on {timezone.localdate()}: over its limit" in first
    assert "counted as not tested: XV-1" in first and "Interval advice" in " ".join(rest)


def test_an_overtaken_report_says_what_changed_and_gives_rates_their_unit(sketched, login):
    [tag] = valves(1)
    test = proof_test(tag, day(800))
    report = draft(kind="follow_up", plant=tag.plant, **YEAR)
    record(test, date=day(801))
    proof_test(tag, day(1200))
    assert list(changes_since(report)) == [
        Difference(f"Test XV-1 on {day(801)}", "Date", str(day(800)), str(day(801)))
    ]
    builders.make_record(lambda_du=2000)
    words = text(login("viewer").get(report.get_absolute_url()))
    assert "Design λDU 1.000E-06 per hour 2.000E-06 per hour" in words
    assert f"Test XV-1 on {day(801)}" in words
