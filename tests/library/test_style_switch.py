import pytest

from sildata.library.models import Record
from tests.builders import make_record, make_source
from tests.library.helpers import enter, mode
from tests.pages import inputs, text

pytestmark = pytest.mark.django_db


def switch(client, url, page, leaving, style, **typed):
    return client.post(f"{url}?style={style}", inputs(page) | typed | {"leaving_style": leaving})


def test_what_was_typed_in_any_style_is_there_on_coming_back(login):
    client, url, source = login("engineer"), "/records/new/", make_source()
    typed = {"code": "NEW", "source": source.pk, "unit": "FIT", "lambda_du": "12,5x", "lambda_dd": "300"}
    page = switch(client, url, client.get(url), "certificate", "oreda", **typed)
    assert "Not saved" not in text(page) and inputs(page)["code"] == ["NEW"]
    page = switch(client, url, page, "oreda", "field", **{"rows-0-mode": "Stuck", "rows-0-failures": "3"})
    assert (inputs(page)["rows-0-failures"], inputs(page)["lambda_dd"]) == ([""], ["300"])
    page = switch(client, url, page, "field", "oreda", **{"rows-0-failures": "7"})
    assert (inputs(page)["rows-0-mode"], inputs(page)["rows-0-failures"]) == (["Stuck"], ["3"])
    page = switch(client, url, page, "oreda", "certificate")
    assert inputs(page)["lambda_du"] == ["12,5x"]
    assert not Record.objects.exists()
    client.post(f"{url}?style=certificate", inputs(page) | {"lambda_du": "12.5"})
    saved = Record.objects.get().draft
    assert (saved.lambda_du, saved.lambda_dd, saved.modes, saved.samples) == (12.5, 300, [], [])


def test_switching_away_and_back_leaves_a_stored_record_as_it_is(login):
    client = login("engineer")
    records = {
        "certificate": make_record(beta=0.05),
        "oreda": enter(modes=[mode("Stuck", 2, coverage=0.25)]).record,
    }
    for style, record in records.items():
        url = f"/records/{record.pk}/edit/"
        page = switch(client, url, client.get(f"{url}?style=pds"), "pds", style)
        assert client.post(url, inputs(page) | {"reason": "Looking"}).status_code == 302
        assert record.revisions.count() == 1
