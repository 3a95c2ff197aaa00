import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from sildata.library.models import Record
from tests.builders import make_record, make_source
from tests.library.helpers import mode

pytestmark = pytest.mark.django_db


def test_a_record_goes_through_its_whole_life_by_the_api(api):
    engineer, approver = api("engineer"), api("approver")
    body = {"code": "V", "source": make_source().code, "equipment": "valve", "modes": [mode("Stuck", 2)]}
    record = engineer.post("/api/v1/records/", body).json()
    assert record["draft"]["derived"]["rates"] == {"lambda_du": 2e-6, "lambda_dd": 0}
    url = f"/api/v1/revisions/{record['draft']['id']}/"
    steps = [(engineer, "submit"), (approver, "send-back"), (engineer, "submit"), (approver, "approve")]
    seen = [client.post(f"{url}{step}/", {"reason": "Why"}).json()["status"] for client, step in steps]
    assert seen == ["in_review", "draft", "in_review", "approved"]
    assert "reason" in approver.post(f"{url}withdraw/").json()
    assert engineer.post(f"{url}withdraw/", {"reason": "Recalled"}).status_code == 403
    assert approver.post(f"{url}withdraw/", {"reason": "Recalled"}).json()["status_reason"] == "Recalled"
    assert engineer.get("/api/v1/records/?status=withdrawn").json()["count"] == 1


def test_a_patch_adds_a_draft_whose_differences_and_flags_can_be_read(api):
    record, client = make_record(source=make_source(kind="vendor"), equipment="ball valve"), api("engineer")
    draft = client.patch(f"/api/v1/records/{record.pk}/", {"lambda_du": 10}).json()["draft"]
    url = f"/api/v1/revisions/{draft['id']}/"
    assert client.get(f"{url}differences/?since={record.approved_id}").json()[0] == {
        "field": "lambda_du",
        "label": "λDU",
        "before": "1000 FIT",
        "after": "10 FIT",
    }
    assert [flag["kind"] for flag in client.get(f"{url}flags/").json()] == ["optimistic"]
    assert client.get("/api/v1/records/?status=flagged").json()["count"] == 0
    api("approver").post(f"{url}submit/")
    assert "reason" in api("approver").post(f"{url}approve/").json()
    api("approver").post(f"{url}approve/", {"reason": "New certificate"})
    assert client.get("/api/v1/records/?status=flagged").json()["count"] == 1


def test_several_revisions_are_approved_all_or_none(api):
    first, second = (make_record(code, approved=False).latest_id for code in "AB")
    third = make_record("B", approved=False, lambda_du=5).latest_id
    client, url = api("approver"), "/api/v1/revisions/approve-all/"
    assert client.post(url, {"revisions": [first, second]}).status_code == 400
    assert not Record.objects.exclude(approved=None).exists()
    assert [r["approval"] for r in client.post(url, {"revisions": [first, third]}).json()] == ["checked"] * 2


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"modes": [{"mode": "A", "typo": 1}]}, "modes"),
        ({"modes": [{"mean": 1}]}, "modes"),
        ({"modes": "many"}, "modes"),
        ({"samples": [{"installation": "A", "failures": -1, "hours": 5}]}, "samples"),
        ({"lambda_du": "NaN"}, "lambda_du"),
        ({"lambda_du": None}, "lambda_du"),
        ({"du_sd": 1e308}, "du_sd"),
        ({"du_failures": 10**30}, "du_failures"),
        ({"source": "NONE"}, "source"),
        ({"status": "approved"}, "status"),
    ],
)
def test_bad_content_is_refused_by_field(api, body, field):
    answer = api("engineer").patch(f"/api/v1/records/{make_record().pk}/", body)
    assert (answer.status_code, list(answer.json())) == (400, [field])


def test_a_document_is_attached_downloaded_and_retired(api):
    client, body = (
        api("engineer"),
        {"source": make_source().code, "file": SimpleUploadedFile("a.pdf", b"abc")},
    )
    attachment = client.post("/api/v1/attachments/", body, format="multipart").json()
    url = f"/api/v1/attachments/{attachment['id']}/"
    # The first example of FIPS 180.
    assert attachment["sha256"] == "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"
    assert client.post(f"{url}retire/").json()["retired"] is True
    assert api("viewer").get(f"{url}file/").content == b"abc"


def test_types_form_a_tree_and_the_setting_is_for_admins(api):
    client = api("approver")
    valve = client.post("/api/v1/equipment-types/", {"name": "valve"}).json()
    client.post("/api/v1/equipment-types/", {"name": "ball valve", "parent": "valve"})
    url = f"/api/v1/equipment-types/{valve['id']}/"
    assert "parent" in client.patch(url, {"parent": "ball valve"}).data
    assert client.get(url).json()["parent"] is None
    assert client.get(f"{url}plot/")["Content-Type"] == "image/svg+xml"
    assert client.patch("/api/v1/library-settings/", {"single_user": True}).status_code == 403
    assert api("admin").patch("/api/v1/library-settings/", {"single_user": True}).json()["single_user"]
