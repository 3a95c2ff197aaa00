"""A request that is too large, or cannot be read, is told which limit it breaks."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from sildata.core.api.lists import Pages
from sildata.exchange.models import Upload
from sildata.plant.models import Tag
from tests.builders import make_tag, make_tags
from tests.pages import text

pytestmark = pytest.mark.django_db
HUGE = "x" * 3_000_000


def too_many_files():
    return {"files": [SimpleUploadedFile(f"{n}.csv", b"tag") for n in range(101)]}


def test_a_page_names_the_limit(login, settings):
    client, url = login("engineer"), f"/tags/{make_tag('A').pk}/edit/"
    fields = {"name": ["A"] * (settings.DATA_UPLOAD_MAX_NUMBER_FIELDS + 1)}
    for answer, cause in (
        (client.post("/import/", too_many_files()), "At most 100 files"),
        (client.post(url, {"description": HUGE}), "At most 2.5 MB"),
        (client.post(url, fields), "fields can be sent at once"),
        (client.generic("POST", url, "x", "multipart/form-data; boundary="), "The upload is incomplete"),
    ):
        assert (answer.status_code, cause in text(answer)) == (400, True), text(answer)
    assert not Upload.objects.exists()


def test_the_api_names_the_limit_in_json(api):
    client, url = api("engineer"), f"/api/v1/tags/{make_tag('A').pk}/"
    for answer, cause in (
        (client.post("/api/v1/imports/", too_many_files(), "multipart"), "At most 100 files"),
        (client.patch(url, {"description": HUGE}), "At most 2.5 MB"),
    ):
        assert (answer.status_code, cause in answer.json()["detail"]) == (400, True)
    assert (Upload.objects.exists(), Tag.objects.get().description) == (False, "")


def test_an_unknown_route_of_the_api_answers_in_json(api):
    answer = api("viewer").get("/api/v2/tags/")
    assert (answer.status_code, "/api/v1/" in answer.json()["detail"]) == (404, True)


def test_the_address_of_a_button_is_no_blank_page(login):
    answer = login("viewer").get("/logout/")
    assert (answer.status_code, "POST" in answer["Allow"]) == (405, True)
    assert "button" in text(answer)


def test_a_page_size_that_is_cut_says_so_and_next_leads_to_the_rest(api, monkeypatch):
    make_tags(["A", "B", "C"])
    client = api("viewer")
    assert "at most 1,000 rows, not 100,000" in client.get("/api/v1/tags/?page_size=100000").json()["warning"]
    assert "warning" not in client.get("/api/v1/tags/?page_size=1000").json()
    monkeypatch.setattr(Pages, "max_page_size", 2)
    first = client.get("/api/v1/tags/?page_size=100000&ordering=name").json()
    pages = first, client.get(first["next"]).json()
    assert [[tag["name"] for tag in page["results"]] for page in pages] == [["A", "B"], ["C"]]
