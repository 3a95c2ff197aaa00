"""A record starts from, and is compared with, what was last in force. Rates are illustrative."""

import re

import pytest
from django.core.exceptions import ValidationError

from sildata.library import services
from sildata.library.models import Record, Revision
from tests.builders import make_record, make_user, save
from tests.exchange.sheets import load
from tests.library.helpers import enter, propose, step
from tests.pages import inputs, submit, text

pytestmark = pytest.mark.django_db


@pytest.fixture
def record():
    return make_record(lambda_du=600)


@pytest.fixture(params=["discard first", "withdraw first"])
def withdrawn(request, record):
    """600 FIT was withdrawn, and a mistyped draft of 6 FIT discarded."""
    both = [make_record(lambda_du=6, approved=False).draft, record.approved]
    for revision in both if request.param == "discard first" else both[::-1]:
        step(services.withdraw, revision)
    return Record.objects.get()


def test_a_discarded_draft_never_stands_for_the_record(withdrawn, login):
    client = login("engineer")
    assert "What calculations take from revision 1" in text(client.get(withdrawn.get_absolute_url()))
    assert "6E-07" in text(client.get("/records/"))
    for url in (f"/records/{withdrawn.pk}/edit/", f"/records/new/?copy={withdrawn.pk}"):
        assert inputs(client.get(url))["lambda_du"] == ["600"]


def test_revising_a_withdrawn_record_needs_a_reason_and_is_compared_with_it(withdrawn, login):
    client, url = login("engineer"), f"/records/{withdrawn.pk}/edit/"
    assert "Say why the record is revised" in text(submit(client, url, lambda_du="900"))
    submit(client, url, lambda_du="900", reason="New certificate")
    draft = Record.objects.get().draft
    assert draft.number == 3
    for page in (withdrawn.get_absolute_url(), f"/records/review/impact/?revision={draft.pk}"):
        assert "λDU 600 FIT 900 FIT" in text(client.get(page))
    assert "6E-07 9E-07" in text(client.get("/records/review/"))


def test_the_api_revises_what_was_in_force_and_asks_why(withdrawn, api):
    answer = api("engineer").patch(f"/api/v1/records/{withdrawn.pk}/", {"maker": "Acme"}, format="json")
    assert answer.json()["draft"]["lambda_du"] == 600
    draft = Record.objects.get().draft
    step(services.submit, draft)
    with pytest.raises(ValidationError, match="why this replaces revision 1"):
        step(services.approve, draft, make_user("boss", "approver"), reason="")


def test_changes_after_a_send_back_are_shown_against_the_rate_in_force(record, login):
    author = make_user("author", "engineer")
    step(services.send_back, propose(author, lambda_du=9000), author)
    step(services.approve, propose(author, lambda_du=900), make_user("boss", "approver"))
    client = login("viewer")
    link = re.search(r'href="([^"]*after=3)"', client.get(record.get_absolute_url()).content.decode())[1]
    for url in (link.replace("&amp;", "&"), f"/records/{record.pk}/compare/"):
        assert "λDU 600 FIT 900 FIT" in text(client.get(url))


def test_an_import_over_a_draft_is_previewed_against_the_rate_in_force(record, tmp_path):
    make_record(lambda_du=9000, approved=False)
    (tmp_path / "rates.csv").write_text("record,unit,lambda_du\nREC,FIT,900\n")
    [tally] = load(tmp_path, dry_run=True).tables
    assert ["λDU", "600", "900"] in [list(line) for line in tally.changes[0]["lines"]]


def test_a_copy_starts_from_the_approved_figures_and_keeps_what_its_form_does_not_show(record, login):
    make_record(observed_from="2020-01-01", observed_to="2024-01-01")
    make_record(lambda_du=6, approved=False)
    submit(login("engineer"), f"/records/new/?copy={record.pk}", code="COPY")
    copy = Record.objects.get(code="COPY").draft
    assert (copy.lambda_du, str(copy.observed_to)) == (600, "2024-01-01")


def test_a_copy_is_of_the_revision_that_its_form_showed(record, login):
    client, url = login("engineer"), f"/records/new/?copy={record.pk}"
    shown = inputs(client.get(url)) | {"code": "COPY"}
    make_record(style="pds", lambda_d=2000, lambda_du=600, lambda_dd=None, lambda_sd=None)
    assert client.post(url, shown).status_code == 302
    assert Record.objects.get(code="COPY").draft.content() == record.revisions.get(number=1).content()


def test_a_countersignature_is_listed_under_the_person_who_gave_it(login, api):
    first = enter("REC", make_user("author", "engineer"), unit="FIT", lambda_du=600)
    step(services.approve, first)
    step(services.countersign, first, make_user("checker", "approver"), "Read the certificate")
    page = text(login("viewer").get(first.record.get_absolute_url()))
    row = page[page.index("Rev. 2 Approved") : page.index("Rev. 1 Superseded")]
    assert "Countersigned by checker" in row and "author" not in row
    second = Revision.objects.get(number=2)
    assert api("viewer").get(f"/api/v1/revisions/{second.pk}/").json()["countersigns"] == 1


def test_the_log_shows_the_rates_before_and_after_and_links_to_the_differences(record, login, api):
    make_record(lambda_du=900, lambda_su=700)
    save(record, code="RENAMED rev. 7")
    page = login("viewer").get("/changes/")
    assert "λDU per hour: 6E-07 → 9E-07 λSU per hour: 5E-07 → 7E-07" in text(page)
    assert f'href="/records/{record.pk}/compare/?before=1&amp;after=2"' in page.content.decode()
    entries = api("viewer").get("/api/v1/changes/?kind=library.record").json()["results"]
    assert ["λDU per hour", "6E-07", "9E-07"] in [line for entry in entries for line in entry["lines"]]
