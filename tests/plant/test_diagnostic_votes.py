"""1oo1D, and the comparison efficiency K of a 1oo2D group, from every way in."""

import pytest

from calculations.presentation.differences import differences
from sildata.core.models import Change
from sildata.plant.models import Group
from tests.builders import group, make_record, make_sif, settle, state_of
from tests.exchange.sheets import command, counts, errors, load, notes
from tests.pages import inputs, submit, text

K = "comparison_efficiency"


@pytest.fixture
def sif(db):
    make_record(lambda_dd=10_000, lambda_sd=0)
    sif = make_sif("S", group("Logic", "1oo2D", "A, B", beta=0.02), group("Valve", "1oo1", "XV"))
    settle()
    return sif


@pytest.fixture
def import_groups(tmp_path):
    def imported(columns, cells):
        (tmp_path / "groups.csv").write_text(f"plant,sif,group,{columns}\nP1,S,{cells}\n")
        return load(tmp_path / "groups.csv")

    return imported


def run_of(sif):
    settle()
    return state_of(sif).run


def logic():
    return Group.objects.values_list("vote", K).get(name="Logic")


def test_a_group_without_k_leaves_it_out_of_its_document_and_its_page_says_what_is_assumed(login, sif):
    assert set(run_of(sif).document["subsystems"][0]) == {"name", "vote", "beta", "members"}
    assert "Comparison efficiency K: 98% (assumed)" in text(login("viewer").get(sif.get_absolute_url()))


@pytest.mark.parametrize(("typed", "share"), [("90", 0.9), ("0", 0.0)])
def test_k_reaches_the_result_the_log_and_the_differences_between_runs(login, sif, typed, share):
    client, before = login("engineer"), run_of(sif)
    submit(client, f"/sifs/{sif.pk}/edit/", **{f"0-{K}": typed})
    after = run_of(sif)
    assert after.document["subsystems"][0][K] == share
    assert after.pfh > before.pfh
    assert f"Comparison efficiency K: {typed}%" in Change.of(sif).first().lines()[0][2]
    assert [(d.subject, d.after) for d in differences(before, after)] == [("Group Logic", f"{typed}%")]
    assert f"Comparison efficiency K: {typed}%" in text(client.get(after.get_absolute_url()))


def test_the_api_and_an_import_refuse_a_k_that_does_not_fit(api, sif, import_groups):
    client, url = api("engineer"), f"/api/v1/sifs/{sif.pk}/"
    first, second = client.get(url).json()["groups"]
    assert "Only a 1oo2D" in client.patch(url, {"groups": [first, second | {K: 0.9}]}).text
    assert "more than 100%" in client.patch(url, {"groups": [first | {K: 90}, second]}).text
    assert "Only a 1oo2D" in errors(import_groups(K, "Valve,90%"))
    assert client.patch(url, {"groups": [first | {K: 0.9}, second]}).json()["groups"][0][K] == 0.9


def test_k_is_imported_and_exported_and_goes_with_its_vote(capsys, tmp_path, sif, import_groups):
    import_groups(K, "Logic,95%")
    command(capsys, "export", "--plant", "P1", "-o", tmp_path / "plant.xlsx")
    import_groups("beta", "Logic,5%")
    assert logic() == ("1oo2D", 0.95)
    import_groups("vote", "Logic,1oo2")
    assert logic() == ("1oo2", None)
    assert counts(load(tmp_path / "plant.xlsx"))["groups"] == (0, 1, 1)
    assert logic() == ("1oo2D", 0.95)


def test_the_editor_ignores_a_k_that_it_hides(login, sif):
    submit(login("engineer"), f"/sifs/{sif.pk}/edit/", **{"0-vote": "1oo2", f"0-{K}": "x", f"1-{K}": "90"})
    assert list(Group.objects.values_list("vote", K)) == [("1oo2", None), ("1oo1", None)]


def test_what_if_tries_and_applies_k(login, api, sif):
    client, url = login("engineer"), f"/sifs/{sif.pk}/what-if/"
    typed = inputs(client.get(url)) | {f"group0-{K}": "90"}
    client.post(url, typed | inputs(client.post(url, typed | {"step": "review"})) | {"step": "apply"})
    assert logic() == ("1oo2D", 0.9)
    assert "With your changes PFDavg" in text(submit(client, url, **{"group0-vote": "1oo2"}))
    (move,) = api("viewer").post(f"/api/v1{url}", {"groups": [{"name": "Logic", K: 1}]}).json()["sifs"]
    assert move["after"]["pfh"] < move["before"]["pfh"]


@pytest.mark.parametrize("way", ["page", "api", "import"])
def test_1oo1d_is_a_1oo1_whose_detected_failures_trip(login, api, sif, import_groups, way):
    client, url = login("engineer"), f"/api/v1/sifs/{sif.pk}/"
    if way == "page":
        submit(client, f"/sifs/{sif.pk}/edit/", **{"1-vote": "1oo1D"})
    elif way == "api":
        first, second = api("viewer").get(url).json()["groups"]
        api("engineer").patch(url, {"groups": [first, second | {"vote": "1oo1D"}]})
    else:
        assert "taken as a 1oo1 whose detected failures trip" in notes(import_groups("vote", "Valve,1 oo 1d"))
    # λSU of 500 FIT and λDD of 10,000 FIT.
    assert run_of(sif).result["subsystems"][1]["spurious_trip_rate"] == pytest.approx(1.05e-5)
    assert "Taken as a 1oo1 whose detected failures trip" in text(client.get(sif.get_absolute_url()))


def test_a_k_of_0_9_is_questioned_in_the_editor_and_in_what_if(login, sif):
    client = login("engineer")
    for url, name in ((f"/sifs/{sif.pk}/edit/", f"0-{K}"), (f"/sifs/{sif.pk}/what-if/", f"group0-{K}")):
        assert "90%" in text(submit(client, url, **{name: "0.9"}))
    assert logic() == ("1oo2D", None)


def test_a_k_of_zero_survives_an_export(capsys, tmp_path, sif, import_groups):
    import_groups(K, "Logic,0%")
    command(capsys, "export", "--plant", "P1", "-o", tmp_path / "plant.xlsx")
    import_groups(K, "Logic,")
    assert logic() == ("1oo2D", None)
    load(tmp_path / "plant.xlsx")
    assert logic() == ("1oo2D", 0.0)
