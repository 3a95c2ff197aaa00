import pytest

from sildata.core import paging
from sildata.plant.models import Plant
from tests.builders import make_plant, make_tag
from tests.pages import text

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize("short", [2, 4, 5, 6])
def test_pages_hold_every_row_once_and_in_order_on_either_side_of_a_short_list(monkeypatch, short):
    monkeypatch.setattr(paging, "SHORT", short)
    for code in "CAEBD":
        make_plant(code)
    pages = paging.KeyPaginator(Plant.objects.order_by("-code"), 2)
    assert (pages.count, ["".join(map(str, page)) for page in pages]) == (5, ["ED", "CB", "A"])


def test_a_page_says_when_it_has_stopped_counting_and_the_api_counts_on(monkeypatch, login, api):
    monkeypatch.setattr(paging, "SHORT", 2)
    monkeypatch.setattr(paging.CappedPaginator, "most", 3)
    client = login("viewer")
    for name in "ABC":
        make_tag(name)
    assert "1–3 of 3" in text(client.get("/tags/"))
    make_tag("D")
    assert "of more than 3" in text(client.get("/tags/"))
    assert api("viewer").get("/api/v1/tags/").json()["count"] == 4
