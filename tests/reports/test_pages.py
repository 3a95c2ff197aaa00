import re
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from reports.models import Letterhead, Report, SifText
from tests import builders
from tests.reports.making import double_the_interval, draft, issue, pages, reader


def logo():
    picture = BytesIO()
    Image.new("RGB", (2000, 500), "teal").save(picture, "JPEG")
    return SimpleUploadedFile("logo.jpg", picture.getvalue())


def check_file(client, content):
    return client.post("/reports/check-file/", {"file": SimpleUploadedFile("copy.pdf", bytes(content))}).text


def test_another_plants_reports_do_not_exist_for_a_user(sif, people, login, sketched):
    report, outsider = issue(people, sif=sif), login(P2="admin")
    owned = [
        f"/{kind}/{tail}/"
        for kind in (f"sifs/{sif.pk}", f"plants/{sif.plant_id}")
        for tail in ("reports", "report-text")
    ]
    for url in (
        f"/reports/{report.pk}/",
        f"/reports/{report.pk}/pdf/",
        f"/plants/{sif.plant_id}/earlier/",
        *owned,
    ):
        assert outsider.get(url).status_code == 404, url
    for url in (*(f"/reports/{report.pk}/{step}/" for step in ("check", "approve", "again")), *owned):
        assert outsider.post(url).status_code == 404, url
    assert "SIF-1" not in outsider.get("/reports/").text
    assert "No match" in check_file(outsider, report.file.content)


def test_a_viewer_downloads_but_neither_makes_nor_writes(sif, login, sketched):
    report, viewer = draft(sif=sif), login(P1="viewer")
    response = viewer.get(f"/reports/{report.pk}/pdf/")
    assert (response["Content-Type"], response.getvalue()) == ("application/pdf", bytes(report.file.content))
    for url in (
        f"/sifs/{sif.pk}/reports/",
        f"/sifs/{sif.pk}/report-text/",
        f"/reports/{report.pk}/again/",
        "/reports/dossier/",
    ):
        assert viewer.post(url).status_code == 403, url
    assert Report.objects.count() == 1


def test_the_list_shows_which_issued_reports_are_overtaken_and_the_page_shows_why(
    sif, people, login, sketched
):
    report, client = issue(people, sif=sif), login("viewer")
    assert "P1-SAR" not in client.get("/reports/?status=overtaken").text
    assert "Download PDF" in client.get(sif.get_absolute_url()).text
    double_the_interval(), builders.settle()
    assert ">Overtaken<" in client.get("/reports/?status=overtaken").text
    assert "Proof-test interval" in client.get(report.get_absolute_url()).text
    assert "Download PDF" not in client.get(sif.get_absolute_url()).text


def test_the_upload_page_tells_an_issued_file_from_a_draft_and_from_an_altered_one(
    sif, people, login, sketched
):
    report, client = issue(people, sif=sif), login("viewer")
    assert "This is the issued file" in check_file(client, report.file.content)
    assert "This is a draft" in check_file(client, report.files.get(issued=False).content)
    assert "No match" in check_file(client, bytes(report.file.content) + b" ")
    double_the_interval()
    assert "have overtaken it" in check_file(client, report.file.content)


def test_checking_and_issuing_each_keep_their_own_button(sif, login, sketched):
    client, url = login("approver"), draft(sif=sif).get_absolute_url()

    def steps():
        return re.findall(r"( disabled)?>(Sign as checked|Approve and issue)<", client.get(url).text)

    assert steps() == [("", "Sign as checked"), (" disabled", "Approve and issue")]
    login("engineer").post(f"{url}check/")
    assert steps() == [(" disabled", "Sign as checked"), ("", "Approve and issue")]


def test_two_first_drafts_of_a_text_do_not_overwrite_each_other(sif, login):
    client, url = login("engineer"), f"/sifs/{sif.pk}/report-text/"
    assert 'name="version" value="0"' in client.get(url).text
    assert client.post(url, {"version": 0, "function": "First"}).status_code == 302
    assert client.post(url, {"version": 0, "function": "Second"}).status_code == 409
    assert client.post(url, {"version": 1, "function": "Third"}).status_code == 302
    assert SifText.objects.get().function == "Third" and builders.stale_names() == set()


def test_the_letterhead_puts_name_logo_and_paper_size_on_a_report(sif, login):
    values = {"version": 0, "company": "Пример & Sons", "paper": "Letter"}
    assert login(P1="admin").post("/reports/letterhead/", values).status_code == 403
    assert login("admin").post("/reports/letterhead/", values | {"picture": logo()}).status_code == 302
    report = draft(sif=sif)
    assert all("Пример & Sons" in text for text in pages(report))
    assert {(page.mediabox.width, page.mediabox.height) for page in reader(report).pages} == {(612, 792)}
    assert reader(report).pages[0].images[0].image.size == (900, 225)


@pytest.mark.parametrize(
    "content", [b"<svg xmlns='http://www.w3.org/2000/svg'/>", logo().read()[:100]], ids=["svg", "cut"]
)
def test_a_logo_that_is_no_whole_picture_is_refused(login, content):
    values = {"version": 0, "paper": "A4", "picture": SimpleUploadedFile("logo.png", content)}
    assert "not a PNG or JPEG" in login("admin").post("/reports/letterhead/", values).text
    assert not Letterhead.objects.exists()


def test_the_panel_says_when_it_shows_only_the_latest_reports(sif, login, sketched):
    for _ in range(4):
        draft(sif=sif)
    assert "3 of 4 are shown" in login("viewer").get(f"/sifs/{sif.pk}/reports/").text
