import re

import pytest

from sildata.core.models import Change
from sildata.plant.risk.models import Assessment, RiskGraph
from sildata.plant.risk.services import causes_of
from tests.pages import inputs, submit, text
from tests.plant.risk.assessing import graph, lopa, make_sif, matrix, settled

pytestmark = pytest.mark.django_db
URL = "/api/v1/assessments/"
OPERATOR = "Operator error in a routine procedure (trained, rested, unstressed)"


def marked(response):
    return re.findall(r'aria-current="true">(?:→ )?([^<]*)', response.content.decode())


def causes(assessment):
    return causes_of([assessment.pk])[assessment.pk]


def test_a_lopa_is_built_cause_by_cause(login):
    sif, client = make_sif(), login("engineer")
    cause_url = submit(
        client, f"/sifs/{sif.pk}/assessments/new/lopa/", name="Burst", tolerable_per_y="2e-6"
    ).url
    layer = {"layer0-name": "<b>PSV</b>", "layer0-kind": "relief", "layer0-probability": "100"}
    assert "enter 0.01" in text(submit(client, cause_url, name="Slip", typical=OPERATOR, **layer))
    layer["layer0-probability"] = "0.01"
    assert "say how many" in text(submit(client, cause_url, name="Slip", typical=OPERATOR, **layer))
    page = client.get(
        submit(client, cause_url, name="Slip", typical=OPERATOR, opportunities_per_y="4", **layer).url
    )
    assert "SIL 2, PFDavg ≤ 5.0E-03 This sets the target" in text(page)
    assert "model-transcribed" in text(page)
    assert b"<b>PSV" not in page.content
    assessment = Assessment.objects.get()
    assert "Cause “Slip”, layer “<b>PSV</b>”" in Change.of(assessment)[0].values
    assert "Nothing was changed" in text(client.get(submit(client, f"{cause_url}?cause=Slip").url))
    assert "is there twice" in text(submit(client, f"{cause_url}?like=Slip", name="slip", frequency="1"))
    submit(client, f"{cause_url}?like=Slip", name="Seal", frequency="0.1")
    submit(client, f"{cause_url}?cause=Slip", remove="")
    assert [(cause.name, len(cause.layers)) for cause in causes(assessment)] == [("Seal", 1)]
    submit(client, f"{cause_url}?cause=Seal", **{"layer0-remove": "on"})
    assert causes(assessment)[0].layers == ()


def test_a_cause_form_that_someone_has_overtaken_is_not_saved(login):
    assessment, client = lopa(make_sif(), 1e-3, Loop=0.1), login("engineer")
    url = f"{assessment.get_absolute_url()}cause/?cause=Loop"
    opened = inputs(client.get(url))
    submit(client, url, frequency="0.3")
    assert client.post(url, opened).status_code == 409
    assert causes(assessment)[0].frequency == 0.3


def test_the_form_of_a_cause_that_was_renamed_meanwhile_keeps_all_that_it_showed(login):
    assessment, client = lopa(make_sif(), 1e-3, Loop=0.1), login("engineer")
    url = f"{assessment.get_absolute_url()}cause/?cause=Loop"
    submit(client, url, **{"layer0-name": "PSV", "layer0-kind": "relief", "layer0-probability": "0.01"})
    opened = inputs(client.get(url))
    submit(client, url, name="Renamed")
    page = client.post(url, opened | {"basis": "Mine"})
    assert "renamed or removed the cause “Loop”" in text(page) and len(causes(assessment)) == 1
    client.post(url, inputs(page))
    added = causes(assessment)[1]
    assert (added.name, added.frequency, added.basis, len(added.layers)) == ("Loop", 0.1, "Mine", 1)


def test_a_companys_own_typical_frequency_replaces_the_supplied_one_for_new_causes_only(login, api):
    sif, client = make_sif(), api("engineer")
    body = {"sif": sif.pk, "kind": "lopa", "tolerable_per_y": 1e-3}
    body["causes"] = [{"name": "Seal", "typical": "Pump seal failure"}]
    first = client.post(URL, body | {"name": "One"}).json()
    submit(
        login("engineer"),
        "/risk-criteria/events/new/?supplied=Pump seal failure",
        frequency="0.3",
        source="Ours",
    )
    [cause] = client.post(URL, body | {"name": "Two"}).json()["causes"]
    assert (cause["frequency"], cause["basis"]) == (0.3, "Pump seal failure: 0.3. Ours")
    assert client.get(f"{URL}{first['id']}/").json()["causes"][0]["frequency"] == 0.1
    assert client.get("/api/v1/typical-events/offered/").json()["count"] == 19


def test_worksheets_mark_the_path_and_the_cell(login):
    sif, client = make_sif(), login("engineer")
    assert marked(client.get(graph(sif, "CC FB PA W1").get_absolute_url())) == ["CC", "FB", "PA", "SIL 1"]
    url = f"/sifs/{sif.pk}/assessments/new/risk_matrix/{matrix().pk}/"
    assert marked(client.get(submit(client, url, name="M", severity="Major", likelihood="Often").url)) == [
        "Major",
        "SIL 2",
    ]


def test_a_companys_graph_starts_from_ukooa_and_classes_by_its_own_edges(login):
    sif, client = make_sif(), login("engineer")
    submit(client, "/risk-criteria/graphs/new/", name="Ours", source="Invented", cc_above="0.02")
    figures = {
        "consequence_size": "0.05",
        "occupancy": "10",
        "chance_of_avoiding": "90",
        "demands_per_y": "0.1",
    }
    new = f"/sifs/{sif.pk}/assessments/new/"
    ours = submit(client, f"{new}company_graph/{RiskGraph.objects.get().pk}/", name="A", **figures)
    assert marked(client.get(ours.url)) == ["CC", "FB", "PB", "SIL 3"]
    assert marked(client.get(submit(client, f"{new}ukooa_graph/", name="B", **figures).url)) == [
        "CB",
        "FB",
        "PB",
        "SIL 2",
    ]
    assert "Nothing was changed" in text(client.get(submit(client, f"{ours.url}edit/").url))
    assert "CC above 0.02" in text(client.get("/risk-criteria/"))


def test_the_api_gives_the_outcome_and_the_sifs_target_in_force(api):
    sif, client = make_sif(), api("engineer")
    cause = {
        "name": "Loop",
        "frequency": 0.1,
        "layers": [{"name": "Alarm", "kind": "alarm", "probability": 0.2}],
    }
    body = {"sif": sif.pk, "name": "A", "kind": "lopa", "tolerable_per_y": 1e-5, "causes": [cause]}
    made = client.post(URL, body).json()
    assert made["worksheet"]["target"] == {"sil": 3, "pfd": 5e-4}
    assert client.get(f"/api/v1/sifs/{sif.pk}/").json()["target_in_force"] == {
        "sil": 3,
        "pfd": 5e-4,
        "origin": "From “A”",
    }
    assert "Assessment “A”: Loop: “Alarm” reduces risk by less" in settled(sif).run.result["warnings"][0]
    assert client.put(f"{URL}{made['id']}/", made).json() == made


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"tolerable_per_y": None}, "tolerable_per_y"),
        ({"consequence": "CB"}, "consequence"),
        ({"kind": "guess"}, "kind"),
        ({"sif": 10**30}, "sif"),
        ({"causes": [{"name": "A"}]}, "causes"),
        ({"causes": [{"name": "A", "frequency": -1}]}, "causes"),
        ({"causes": [{"name": "A", "typical": "Meteor"}]}, "causes"),
        (
            {"causes": [{"name": "A", "frequency": 1, "layers": [{"name": "L", "probability": 0.1}]}]},
            "causes",
        ),
    ],
)
def test_the_api_refuses_by_field_and_stores_nothing(api, values, field):
    body = {"sif": make_sif().pk, "name": "A", "kind": "lopa", "tolerable_per_y": 1e-5}
    answer = api("engineer").post(URL, body | values)
    assert (answer.status_code, list(answer.json())) == (400, [field])
    assert not Assessment.objects.exists()


def test_roles_hold_on_every_page_and_route(login, api):
    sif = make_sif()
    assessment = lopa(sif, 1e-3, Loop=0.1)
    page, new = assessment.get_absolute_url(), f"/sifs/{sif.pk}/assessments/new/"
    viewer, stranger = login(P1="viewer", P2="engineer"), login(P2="engineer")
    for path in (page, f"{URL}{assessment.pk}/"):
        assert (viewer.get(path).status_code, stranger.get(path).status_code) == (200, 404)
    for path in (new, f"{new}lopa/", f"{page}edit/", f"{page}cause/"):
        assert (viewer.post(path).status_code, stranger.post(path).status_code) == (403, 404)
    assert stranger.get(URL).json()["count"] == 0
    assert api(P1="viewer", P2="engineer").patch(f"{URL}{assessment.pk}/", {"causes": []}).status_code == 403
    assert login("viewer").get("/risk-criteria/matrices/new/").status_code == 403
