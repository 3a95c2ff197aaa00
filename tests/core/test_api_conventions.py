import pytest

from sildata.plant.models import Tag
from tests.builders import make_tag


def test_a_write_with_an_outdated_etag_is_refused(api):
    client, url = api("engineer"), f"/api/v1/tags/{make_tag('PT-1').pk}/"
    etag = client.get(url)["ETag"]
    first = client.patch(url, {"description": "first"}, HTTP_IF_MATCH=etag)
    second = client.patch(url, {"description": "second"}, HTTP_IF_MATCH=etag)
    assert (first.status_code, second.status_code, Tag.objects.get().description) == (200, 412, "first")
    assert client.patch(url, {"description": "second"}, HTTP_IF_MATCH=first["ETag"]).status_code == 200


@pytest.mark.parametrize(
    "query", ["colour=red", "ordering=colour", "plant=NOWHERE", "sif=x", "page_size=x", "page=x", "q=a&q=b"]
)
def test_a_question_that_a_list_cannot_answer_is_refused_by_name(api, query):
    response = api("viewer").get(f"/api/v1/tags/?{query}")
    assert (response.status_code, list(response.json())) == (400, [query.split("=")[0]])


def test_a_wrong_address_gets_json_whatever_the_client_accepts(api):
    client = api("viewer")
    for url in ("/api/v1/tags/x/", "/api/v1/nothing/", "/api/v1/runs/1/open-psa/"):
        response = client.get(url, HTTP_ACCEPT="application/xml")
        assert (response.status_code, list(response.json())) == (404, ["detail"])


def test_a_misspelt_field_is_refused(api):
    response = api("engineer").patch(f"/api/v1/tags/{make_tag('PT-1').pk}/", {"test_interval": 1})
    assert (response.status_code, response.json()) == (400, {"test_interval": ["No such field."]})


def test_paging_through_ties_gives_every_row_once(api):
    names = {make_tag(f"T{number}").name for number in range(7)}
    client, url, seen = api("viewer"), "/api/v1/tags/?ordering=-test_interval_h&page_size=2", []
    while url:
        page = client.get(url).json()
        seen, url = seen + [row["name"] for row in page["results"]], page["next"]
    assert sorted(seen) == sorted(names)


@pytest.mark.parametrize(
    "body", [b"{", b"[1]", b'{"name": NaN}', b"[" * 100_000, b'{"prior_use_sil": "\\ud800"}']
)
def test_a_body_that_is_not_the_expected_json_is_the_clients_error(api, body):
    assert api("engineer").post("/api/v1/tags/", body, content_type="application/json").status_code == 400
