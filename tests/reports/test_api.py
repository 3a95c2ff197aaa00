import hashlib

import pytest

from reports import jobs
from tests import builders
from tests.reports.making import double_the_interval, draft

pytestmark = pytest.mark.usefixtures("sketched")
URL = "/api/v1/reports/"


def test_a_report_is_asked_for_checked_issued_downloaded_and_overtaken(sif, api):
    engineer, approver = api("engineer"), api("approver")
    asked = engineer.post(URL, {"plant": "P1", "sif": "SIF-1"})
    assert (asked.status_code, asked.data["status"], asked.data["pdf"]) == (202, "waiting", None)
    url = f"{URL}{asked.data['id']}/"
    assert engineer.get(f"{url}pdf/").status_code == 404
    jobs.render(asked.data["id"])
    assert approver.post(f"{url}approve/").status_code == 400
    assert approver.post(f"{url}check/").data["checked_by"] == approver.user.username
    assert engineer.post(f"{url}approve/").status_code == 403
    assert approver.post(f"{url}approve/").data["status"] == "issuing"
    jobs.render(asked.data["id"])
    issued = engineer.get(url).data
    content = engineer.get(issued["pdf"], headers={"Accept": "application/pdf"}).getvalue()
    assert (issued["status"], issued["overtaken"]) == ("issued", False)
    assert issued["sha256"] == hashlib.sha256(content).hexdigest()
    double_the_interval(), builders.settle()
    assert engineer.get(URL, {"sha256": issued["sha256"]}).data["results"][0]["overtaken"] is True
    assert engineer.get(f"{url}changes/").data[1]["what"] == "Proof-test interval"


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({}, "plant"),
        ({"sif": "SIF-1"}, "plant"),
        ({"plant": "P1", "sif": "SIF-9"}, "sif"),
        ({"plant": "P1", "kind": "sif"}, "sif"),
        ({"plant": "P1", "kind": "dossier"}, "plant"),
        ({"plant": "P1", "source": "SRC"}, "source"),
        ({"plant": "P1", "as_of": "2999-01-01"}, "as_of"),
        ({"plant": "P1", "colour": "red"}, "colour"),
    ],
)
def test_a_bad_request_names_its_field(sif, api, body, field):
    response = api("engineer").post(URL, body)
    assert (response.status_code, list(response.data)) == (400, [field])


def test_roles_hold_by_plant(sif, api):
    report, outsider = draft(sif=sif), api(P2="approver")
    assert outsider.get(URL).data["count"] == 0
    assert {outsider.get(f"{URL}{report.pk}/{tail}").status_code for tail in ("", "pdf/", "changes/")} == {
        404
    }
    assert outsider.post(URL, {"plant": "P1"}).status_code == 400
    assert api(P1="viewer", P2="engineer").post(URL, {"plant": "P1"}).status_code == 403
