from base64 import b64decode, b64encode
from io import BytesIO

from PIL import Image

from reports.models import Letterhead, Logo
from tests.reports.making import draft


def test_a_text_has_defaults_until_it_is_written_and_then_guards_against_a_lost_update(sif, api, sketched):
    client, url, report = api("engineer"), f"/api/v1/sifs/{sif.pk}/report-text/", draft(sif=sif)
    empty = client.get(url)
    assert set(empty.json().values()) == {""}
    first = client.patch(url, {"function": "Shuts."}, HTTP_IF_MATCH=empty["ETag"])
    second = client.patch(url, {"function": "Opens."}, HTTP_IF_MATCH=empty["ETag"])
    assert (first.status_code, second.status_code, client.get(url).json()["function"]) == (200, 412, "Shuts.")
    assert client.patch(url, {"function": "Opens."}, HTTP_IF_MATCH=first["ETag"]).status_code == 200
    assert client.get(f"/api/v1/reports/{report.pk}/").json()["overtaken"]


def test_a_logo_is_drawn_afresh_kept_when_sent_back_and_removed_by_null(api):
    client, url, picture = api("admin"), "/api/v1/letterhead/", BytesIO()
    Image.new("RGB", (1800, 60)).save(picture, "JPEG")
    shown = client.patch(
        url, {"logo": f"data:image/jpeg;base64,{b64encode(picture.getvalue()).decode()}"}
    ).json()
    stored = Image.open(BytesIO(b64decode(shown["logo"].removeprefix("data:image/png;base64,"))))
    assert (stored.format, stored.size) == ("PNG", (900, 30))
    assert (client.patch(url, shown | {"company": "Us"}).json()["logo"], Logo.objects.count()) == (
        shown["logo"],
        1,
    )
    for wrong in ("logo.png", "AAAA", "é"):
        assert list(client.patch(url, {"logo": wrong}).json()) == ["logo"]
    assert (client.patch(url, {"logo": None}).json()["logo"], Letterhead.current().company) == (None, "Us")
