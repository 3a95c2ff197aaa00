"""What was typed outlives the session: it comes back to its author, unsaved, and to nobody else."""

import pytest
from django.contrib.sessions.models import Session
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from sildata.core.models import User
from sildata.plant.models import Tag
from tests.builders import make_tag, make_user, save
from tests.pages import inputs, text

TYPED = {"description": "Typed with care", "reason": "After lunch"}


def log_in(client, name="ann", url="/login/"):
    typed = {"username": name, "password": "a long test password"}
    return client.post(url, inputs(client.get(url)) | typed, follow=True)


@pytest.fixture
def client(db):
    make_user("ann", "admin"), make_user("bob", "admin")
    log_in(client := Client(enforce_csrf_checks=True))
    return client


@pytest.fixture
def url(db):
    return f"/tags/{make_tag('PT-1').pk}/edit/"


def sent_too_late(client, url, **typed):
    opened = inputs(client.get(url))
    Session.objects.all().delete()
    return client.post(url, opened | typed)


@pytest.mark.parametrize("cookies_gone", [False, True])
def test_the_form_comes_back_after_the_login_and_is_saved_only_when_sent(client, url, cookies_gone):
    posted = inputs(client.get(url)) | TYPED
    client.cookies.clear() if cookies_gone else Session.objects.all().delete()
    back = log_in(client, url=client.post(url, posted).url)
    assert "Not saved yet: your session had ended" in text(back)
    assert (inputs(back)["reason"], Tag.objects.get().description) == (["After lunch"], "")
    assert client.post(url, inputs(back)).status_code == 302
    assert Tag.objects.get().description == "Typed with care"
    assert "Not saved yet" not in text(client.get(url))


def test_it_is_merged_with_what_others_saved_meanwhile(client, url):
    login_page = sent_too_late(client, url, **TYPED).url
    save(Tag.objects.get(), mttr_h=8.0)
    client.post(url, inputs(log_in(client, url=login_page)))
    assert Tag.objects.values_list("description", "mttr_h").get() == ("Typed with care", 8)


def test_another_user_who_logs_in_never_sees_it(client, url):
    back = log_in(client, "bob", sent_too_late(client, url, **TYPED).url)
    assert (back.wsgi_request.path, inputs(back)["description"]) == (url, [""])
    assert "Typed with care" not in str(dict(client.session))


def test_a_login_in_another_tab_does_not_cost_the_open_form(client, url):
    posted = inputs(client.get(url)) | TYPED
    Session.objects.all().delete()
    log_in(client)
    back = client.post(url, posted, follow=True)
    assert (inputs(back)["description"], Tag.objects.get().description) == (["Typed with care"], "")


@pytest.mark.parametrize("fresh_csrf_token", [False, True])
def test_a_form_is_never_saved_under_the_name_of_the_next_user(client, url, fresh_csrf_token):
    posted = inputs(client.get(url)) | TYPED
    log_in(client, "bob")
    if fresh_csrf_token:
        posted["csrfmiddlewaretoken"] = client.cookies["csrftoken"].value
    assert client.post(url, posted).status_code == 403
    assert (inputs(client.get(url))["description"], Tag.objects.get().description) == ([""], "")


def test_a_post_from_no_page_of_ours_is_not_kept(client, url):
    assert (
        client.post(url, TYPED | {"page_token": f"{User.objects.get(username='ann').pk}.x:y"}).status_code
        == 403
    )
    assert inputs(client.get(url))["description"] == [""]


def test_passwords_and_files_are_not_kept_and_the_page_says_so(client):
    answer = sent_too_late(client, "/users/new/", username="eve", password="a secret of her own")
    assert "a secret" not in str(dict(client.session))
    back = log_in(client, url=answer.url)
    assert inputs(back)["username"] == ["eve"]
    assert "Files and passwords were not kept" in text(back)
    answer = sent_too_late(client, "/import/", files=SimpleUploadedFile("tags.csv", b"x"))
    assert "Files and passwords were not kept" in text(log_in(client, url=answer.url))


def test_a_button_leads_back_to_its_page_and_not_to_its_action(client, url):
    posted = inputs(client.get("/import/"))
    Session.objects.all().delete()
    answer = client.post("/import/starter-library/", posted, headers={"Referer": "http://testserver/import/"})
    assert log_in(client, url=answer.url).wsgi_request.path == "/import/"


def test_a_part_of_a_page_that_posts_does_not_reload_the_page(client, url):
    posted = inputs(client.get(url))
    Session.objects.all().delete()
    answer = client.post(url, posted, headers={"HX-Request": "true"})
    assert (answer.status_code, answer["X-Session-Ended"], answer.get("HX-Refresh")) == (204, "true", None)


def test_logging_out_too_late_and_in_twice_are_no_errors(client):
    posted = inputs(client.get("/plants/"))
    Session.objects.all().delete()
    page = client.post("/logout/", posted, follow=True)
    assert page.context["next"] == "/"
    posted = inputs(page) | {"username": "ann", "password": "a long test password"}
    assert [client.post("/login/", posted).url for _ in range(2)] == ["/", "/"]
