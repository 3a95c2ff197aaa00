"""A form that is sent twice stores once, and both answers are the good one."""

from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.utils import timezone

from reports.models import Report
from sildata.core import repeated_posts
from sildata.core.models import Change
from sildata.exchange.models import Upload
from sildata.plant.models import Tag
from tests.builders import group, make_sif, make_tag, settle
from tests.operations.events import ago, bypass
from tests.pages import inputs, submit, text


def twice(client, url, posted, **options):
    """As a browser does, it drops the first answer with its cookies. Gives the second."""
    first = client.post(url, posted, **options)
    entries = Change.objects.count()
    client.cookies.pop("messages", None)
    second = client.post(url, posted, **options)
    assert (second.status_code, second.get("Location")) == (first.status_code, first.get("Location"))
    assert Change.objects.count() == entries
    return second


@pytest.mark.parametrize("url", ["/tags/{}/edit/", "/tags/new/?copy={}"])
def test_a_second_save_says_saved(login, url):
    client, url = login("engineer"), url.format(make_tag("PT-1").pk)
    answer = twice(client, url, inputs(client.get(url)) | {"name": "PT-2"})
    assert text(client.get(answer.url)).count("Saved PT-2.") == 1
    assert Tag.objects.filter(name="PT-2").count() == 1


def test_the_message_shows_once_if_both_answers_arrive(login):
    client, url = login("engineer"), f"/tags/{make_tag('PT-1').pk}/edit/"
    posted = inputs(client.get(url)) | {"description": "New"}
    client.post(url, posted)
    assert text(client.post(url, posted, follow=True)).count("Saved PT-1.") == 1


def test_a_button_that_acts_at_once_shows_no_error_the_second_time(login):
    client, event = login("engineer"), bypass(make_tag("XV-1"), ago(1))
    page = event.get_absolute_url()
    token = {"page_token": inputs(client.get(page))["page_token"][-1]}
    shown = client.get(twice(client, f"{page}close/", token).url)
    assert [message.level_tag for message in shown.context["messages"]] == ["success"]


def test_pasted_cells_make_one_upload(login):
    client = login("engineer")
    twice(client, "/import/", inputs(client.get("/import/")) | {"pasted": "plant,tag,pti\nP1,A,2 y"})
    assert Upload.objects.count() == 1


def test_a_report_button_asks_for_one_draft_even_if_a_worker_has_begun(login):
    client, sif = login("engineer"), make_sif("S", group("G", "1oo1", "A"))
    settle()
    url = f"/sifs/{sif.pk}/reports/"
    posted = inputs(client.get(url))
    client.post(url, posted, headers={"HX-Request": "true"})
    Report.objects.update(attempts=1)
    assert "HX-Redirect" in client.post(url, posted, headers={"HX-Request": "true"})
    assert Report.objects.count() == 1


def test_the_same_change_from_a_new_page_is_made_again(login):
    client, url = login("engineer"), f"/tags/{make_tag('PT-1').pk}/edit/"
    for description in ("A", "B", "A"):
        submit(client, url, description=description)
        assert Tag.objects.get().description == description


def test_a_refused_form_can_be_sent_again_once_the_cause_is_gone(login):
    client, other = login("engineer"), make_tag("PT-2")
    url = f"/tags/new/?copy={other.pk}"
    posted = inputs(client.get(url)) | {"name": "PT-2"}
    assert client.post(url, posted).status_code == 200
    Tag.objects.update(name="PT-3")
    assert client.post(url, posted).status_code == 302


def test_a_first_request_that_never_answers_holds_up_a_retry_only_for_a_while(login, monkeypatch):
    client, url = login("engineer"), f"/tags/{make_tag('PT-1').pk}/edit/"
    posted = inputs(client.get(url)) | {"description": "New"}
    client.post(url, posted)
    remembered = Session.objects.exclude(pk=client.session.session_key)
    remembered.update(session_data=client.session.encode({}))
    monkeypatch.setattr(repeated_posts, "WAIT_S", 0.2)
    assert "the first is still being saved" in text(client.post(url, posted, follow=True))
    remembered.update(expire_date=timezone.now() - timedelta(seconds=1))
    assert client.post(url, posted).status_code == 409
