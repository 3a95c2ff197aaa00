import pytest

from sildata.plant.models import Tag
from tests.builders import group, make_sif, save, settle

ELEMENT = {"tag": "A", "lambda_du": 1e-6, "test_interval_h": 8760, "mttr_h": 0}


def document(**element):
    return {
        "name": "S",
        "mission_time_h": 87600,
        "subsystems": [{"vote": "1oo1", "members": [ELEMENT | element]}],
    }


def test_a_viewer_can_calculate_a_document_by_any_method(api):
    result = api("viewer").post("/api/v1/calculate/?method=iec61508", document()).json()
    assert (result["method"], result["pfd_avg"]) == ("iec61508", pytest.approx(8.76e-3 / 2))


def test_a_bad_document_is_refused_with_the_path_to_the_field(api):
    response = api("viewer").post("/api/v1/calculate/", document(lambda_du=-1))
    assert (response.status_code, list(response.json())) == (400, ["subsystems[0].members[0].lambda_du"])


def test_a_run_says_whether_it_is_current_and_keeps_its_input(api):
    sif, client = make_sif("S", group("G", "1oo1", "A")), api("viewer")
    settle()
    (run,) = client.get(f"/api/v1/runs/?sif={sif.pk}").json()["results"]
    assert run["is_current"]
    save(Tag.objects.get(), test_interval_h=4380.0)
    run = client.get(f"/api/v1/runs/{run['id']}/").json()
    assert not run["is_current"]
    assert run["document"]["subsystems"][0]["members"][0]["test_interval_h"] == 8760
    assert client.get(f"/api/v1/sifs/{sif.pk}/").json()["result"]["status"] == "stale"
