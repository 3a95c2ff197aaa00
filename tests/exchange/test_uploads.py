"""From upload to import through the API, with the job behind it."""

from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from sildata.core.jobs import MAX_ATTEMPTS
from sildata.core.models import Change
from sildata.exchange import jobs, limits, services
from sildata.exchange.models import Upload
from sildata.library.models import Policy, Record
from sildata.plant.models import Plant, PlantRole, Tag
from tests import builders
from tests.pages import inputs

IMPORTS = "/api/v1/imports/"
LONGER = "plant,tag,pti\nP1,A,2 y"


def post(client, text, **more):
    return client.post(
        IMPORTS, {"files": [SimpleUploadedFile("list.csv", text.encode())], **more}, "multipart"
    )


def send(client, text, **more):
    response = post(client, text, **more)
    assert response.status_code == 201, response.json()
    return response.json()


def confirm(client, upload, **more):
    return client.post(f"{IMPORTS}{upload['id']}/confirm/", {"digest": upload["outcome"]["digest"], **more})


def messages(upload):
    return [problem["message"] for problem in upload["outcome"]["problems"]]


@pytest.fixture
def tag(db):
    return builders.make_tag("A")


@pytest.fixture
def queued(monkeypatch):
    monkeypatch.setattr(services, "AT_ONCE_BYTES", 0)


def interval():
    return Tag.objects.get(name="A").test_interval_h


def test_nothing_changes_before_the_confirmation_and_it_works_once(api, tag):
    client = api("engineer")
    upload = send(client, LONGER)
    assert (upload["status"], interval()) == ("ready", 8760)
    assert confirm(client, upload, reason="New plan").json()["status"] == "imported"
    change_set = Change.of(tag)[0].change_set
    assert (interval(), change_set.user, change_set.reason) == (17520, client.user, "New plan")
    assert confirm(client, upload).status_code == 409
    assert not Upload.objects.get().folder.exists()


def test_data_changed_since_the_preview_gives_a_new_preview(api, tag):
    client = api("engineer")
    upload = send(client, LONGER)
    builders.save(tag, test_interval_h=4380.0)
    again = confirm(client, upload).json()
    assert (again["status"], again["overtaken"], interval()) == ("ready", True, 4380)
    assert confirm(client, upload).status_code == 409
    assert confirm(client, again).json()["status"] == "imported"


def test_a_row_that_was_unchanged_in_the_preview_does_not_undo_a_later_edit(api, tag):
    client = api("engineer")
    upload = send(client, "plant,tag,pti\nP1,A,1 y\nP1,B,1 y")
    builders.save(tag, test_interval_h=4380.0)
    assert (confirm(client, upload).json()["overtaken"], interval()) == (True, 4380)


def test_a_question_is_answered_and_the_mapping_saved_for_its_owner_alone(api, tag):
    client, text = api("engineer"), "plant,tag,pti\nP1,A,6"
    upload = send(client, text)
    assert [question["key"] for question in upload["outcome"]["questions"]] == ["unit:test_interval"]
    assert confirm(client, upload).status_code == 409
    url = f"{IMPORTS}{upload['id']}/"
    assert client.post(url + "choose/", {"choices": {"*": {"dates": "odd"}}}).status_code == 400
    chosen = client.post(url + "choose/", {"choices": {"list.csv": {"unit:test_interval": "mo"}}})
    assert chosen.json()["status"] == "ready"
    assert client.post(url + "save-mapping/", {"name": "Ours", "sheet": "list.csv"}).status_code == 201
    assert "saved mapping “Ours”" in send(client, text)["outcome"]["sheets"][0]["notes"][0]
    assert send(api("engineer"), text)["status"] == "refused"
    assert send(api("engineer"), text, choices='{"*": {"unit:test_interval": "mo"}}')["status"] == "ready"


def test_an_upload_is_its_owners_alone(api, login, tag):
    upload, other = send(api("engineer"), LONGER), api("admin")
    assert other.get(IMPORTS).json()["count"] == 0
    assert other.get(f"{IMPORTS}{upload['id']}/").status_code == 404
    assert confirm(other, upload).status_code == 404
    assert login("admin").get(f"/import/{upload['id']}/").status_code == 404


def test_a_viewer_cannot_import(api, login, tag):
    assert post(api("viewer"), LONGER).status_code == 403
    assert login("viewer").post("/import/", {"pasted": LONGER}).status_code == 403
    upload = send(api(P1="viewer", P2="engineer"), LONGER)
    assert messages(upload) == ["You need the engineer role on the plant P1 to import into it."]


@pytest.mark.parametrize(
    "text",
    [
        "plant,tag,pti\n{},XV-SECRET,1 y",
        "plant,tag,date,kind,result\n{},XV-SECRE,2024-01-02,proof,pass",
        "plant,sif,group,vote,members\n{},S,G,1oo1,XV-SECRE",
        "plant,name,method\n{},,time_dependent",
    ],
)
def test_another_plant_looks_just_like_one_that_does_not_exist(api, text):
    builders.make_sif("S", builders.group("G", "1oo1", "XV-SECRET"), plant="NORTH")
    client = api(P1="engineer")
    hidden, absent = (messages(send(client, text.format(code))) for code in ("NORTH", "NORTX"))
    assert hidden == ["There is no plant “NORTH” among yours."]
    assert absent == ["There is no plant “NORTX” among yours."]
    assert Plant.objects.count() == 2
    assert send(client, "tag,pti\nA,1 y")["outcome"]["questions"][0]["options"] == [["P1", "P1"]]


def test_a_role_taken_away_after_the_preview_stops_the_import(api, tag):
    client = api(P1="engineer", P2="engineer")
    upload = send(client, LONGER)
    PlantRole.objects.filter(plant__code="P1").update(role="")
    assert (confirm(client, upload).json()["status"], interval()) == ("refused", 8760)


def test_imported_rates_go_to_review_unless_authors_may_approve(api, tag):
    client, text = api("approver"), "record,unit,lambda_du\nREC,FIT,{}"
    assert post(client, text.format(2000), approve=True).status_code == 403
    confirm(client, send(client, text.format(2000)))
    assert (Record.objects.get().approved.lambda_du, Record.objects.get().draft.status) == (1000, "in_review")
    builders.save(Policy.current(), single_user=True)
    confirm(client, send(client, text.format(3000), approve=True))
    assert Record.objects.get().approved.lambda_du == 3000


def test_an_upload_past_the_limit_is_not_stored(api, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    assert "limit" in post(api("engineer"), LONGER).json()["files"][0]
    assert not Upload.objects.exists()


def test_a_large_upload_waits_for_a_worker_and_a_second_message_does_nothing(api, tag, queued):
    client = api("engineer")
    pk = send(client, LONGER)["id"]
    assert Upload.objects.get().status == "checking"
    jobs.work(pk)
    assert confirm(client, client.get(f"{IMPORTS}{pk}/").json()).json()["status"] == "importing"
    jobs.work(pk)
    builders.save(tag, test_interval_h=4380.0)
    jobs.work(pk)
    assert (Upload.objects.get().status, interval()) == ("imported", 4380)


def test_the_sweep_wakes_a_lost_job_gives_up_in_the_end_and_drops_old_uploads(
    api, tag, queued, django_capture_on_commit_callbacks
):
    send(api("engineer"), LONGER)
    long_ago, folder = timezone.now() - timedelta(days=8), Upload.objects.get().folder
    Upload.objects.update(queued_at=long_ago, lease_until=long_ago, attempts=1)
    with django_capture_on_commit_callbacks() as messages_sent:
        jobs.sweep()
    assert (len(messages_sent), Upload.objects.get().status) == (1, "checking")
    Upload.objects.update(queued_at=long_ago, attempts=MAX_ATTEMPTS)
    jobs.sweep()
    assert Upload.objects.get().status == "failed"
    Upload.objects.update(created_at=long_ago)
    jobs.sweep()
    assert not (Upload.objects.exists() or folder.exists())


def test_the_page_shows_a_users_text_as_text(login):
    client = login("engineer")
    page = client.post("/import/", {"pasted": "plant\ttag\tpti\t<i>\nP1\t<b>\t<u>\t\0"}, follow=True).text
    assert "NUL" in page
    page = client.post("/import/", {"pasted": "plant\ttag\tpti\t<i>\nP1\t<b>\t<u>\t"}, follow=True).text
    assert "&lt;u&gt;" in page
    assert not any(markup in page for markup in ("<i>", "<b>", "<u>"))


def test_a_typed_reason_outlasts_a_new_preview_and_a_saved_mapping(login, tag):
    client = login("engineer")
    url = client.post("/import/", {"pasted": LONGER}).url
    for button in ({"check": ""}, {"save": "0"}):
        reason = f"Before {button}"
        assert inputs(client.post(url, button | {"reason": reason}, follow=True))["reason"] == [reason]


def test_a_corrected_file_keeps_the_choices_and_the_other_files(api, tag):
    client = api("engineer")
    files = [("tags.csv", b"plant,tag,pti\nP1,A,x"), ("more.csv", b"plant,tag,pti\nP1,B,1 y")]
    choices = {"tags.csv": {"unit:test_interval": "mo"}}
    first = services.start(client.user, [SimpleUploadedFile(*file) for file in files], choices)
    corrected = SimpleUploadedFile("tags.csv", b"plant,tag,pti\nP1,A,6")
    page = client.post(first.get_absolute_url(), {"files": corrected}, "multipart", follow=True)
    assert "Import 2 rows" in page.text
    assert Upload.objects.get().pk != first.pk
