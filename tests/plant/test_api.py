import pytest

from tests.builders import group, make_plant, make_record, make_sif, make_tag, settle, stale_names

GROUP = {"name": "Valves", "vote": "1oo2", "beta": 0.1, "channels": [["A"], ["B"]]}


def test_a_plant_is_built_and_calculated_through_the_api(api):
    client = api("engineer")
    make_record()
    assert client.post("/api/v1/plants/", {"code": "N"}).status_code == 201
    for name in "AB":
        tag = {"plant": "N", "name": name, "record": "REC", "test_interval_h": 8760, "mttr_h": 0}
        assert client.post("/api/v1/tags/", tag).status_code == 201
    sif = {"plant": "N", "name": "S", "mission_time_h": 87600, "target_sil": 3, "groups": [GROUP]}
    created = client.post("/api/v1/sifs/", sif).json()
    assert (created["result"]["status"], created["result"]["pfd_avg"]) == ("stale", None)
    settle()
    result = client.get(f"/api/v1/sifs/{created['id']}/").json()["result"]
    # β·λT/2 + ((1−β)·λT)²/3
    assert result["pfd_avg"] == pytest.approx(0.1 * 8.76e-3 / 2 + (0.9 * 8.76e-3) ** 2 / 3, rel=1e-3)
    assert (result["status"], result["meets_target"]) == ("current", True)


@pytest.mark.parametrize("kind", ["plants", "tags", "sifs"])
def test_putting_back_what_was_read_changes_nothing(api, kind):
    make_sif("S", group("G", "1oo2", "A + B, C", beta=0.1))
    settle()
    client = api("engineer")
    row = client.get(f"/api/v1/{kind}/").json()["results"][0]
    url = f"/api/v1/{kind}/{row['id']}/"
    etag, response = client.get(url)["ETag"], client.put(url, row)
    assert (response.status_code, response["ETag"], stale_names()) == (200, etag, set())


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"test_interval_h": 0}, "test_interval_h"),
        ({"test_interval_h": None}, "test_interval_h"),
        ({"test_coverage": 90}, "test_coverage"),
        ({"partial_coverage": 0.5}, "partial_interval_h"),
        ({"record": "NONE"}, "record"),
        ({"plant": "P2"}, "plant"),
    ],
)
def test_a_bad_tag_is_refused_by_field(api, values, field):
    make_plant("P2")
    response = api("engineer").patch(f"/api/v1/tags/{make_tag('A').pk}/", values)
    assert (response.status_code, list(response.json())) == (400, [field])


@pytest.mark.parametrize("bad", [GROUP | {"beta": None}, GROUP | {"vote": "3oo2"}, {"name": "Valves"}])
def test_bad_groups_are_refused_and_the_old_ones_kept(api, bad):
    client, url = api("engineer"), f"/api/v1/sifs/{make_sif('S', group('G', '2oo2', 'A, B')).pk}/"
    response = client.patch(url, {"groups": [bad]})
    assert (response.status_code, list(response.json())) == (400, ["groups"])
    assert [g["name"] for g in client.get(url).json()["groups"]] == ["G"]


def test_another_plant_cannot_be_named(api):
    make_plant("P2")
    response = api(P1="engineer").post("/api/v1/tags/", {"plant": "P2", "name": "A", "test_interval_h": 1})
    assert (response.status_code, list(response.json())) == (400, ["plant"])
