"""A SIF's trip direction and valve action, from every way in."""

import pytest

from calculations.presentation.differences import differences
from sildata.core.models import Change
from sildata.plant.models import Sif
from tests.builders import group, make_sif, save, settle, stale_names, state_of
from tests.exchange.sheets import command, counts, errors, load
from tests.pages import submit, text

STATED = {"trip_direction": "low", "valve_action": "open"}


@pytest.fixture
def sif(db):
    sif = make_sif("S", group("G", "1oo1", "XV"))
    settle()
    return sif


@pytest.fixture
def import_sif(tmp_path):
    def imported(cells):
        (tmp_path / "sifs.csv").write_text(f"plant,sif,trip_direction,valve_action\nP1,S,{cells}\n")
        return load(tmp_path / "sifs.csv")

    return imported


@pytest.mark.parametrize("way", ["page", "api", "import"])
def test_they_reach_the_log_the_run_the_page_and_the_api(login, api, import_sif, sif, way):
    client, url, before = login("engineer"), f"/api/v1/sifs/{sif.pk}/", state_of(sif).run
    if way == "page":
        submit(client, f"/sifs/{sif.pk}/edit/", **STATED)
    elif way == "api":
        api("engineer").patch(url, STATED)
    else:
        import_sif("Falling,Open on trip")
    assert stale_names() == {"S"}
    settle()
    after, shown = state_of(sif).run, {("Trip direction", "Low trip"), ("Valves on trip", "Open on trip")}
    assert {(label, new) for label, _, new in Change.of(sif).first().lines()} == shown
    assert {(each.label, each.after) for each in differences(before, after)} == shown
    assert "Low trip Valves on trip Open on trip" in text(client.get(sif.get_absolute_url()))
    assert STATED.items() <= api("viewer").get(url).json().items()


def test_an_export_holds_them_and_an_unknown_value_is_refused(capsys, tmp_path, api, import_sif, sif):
    save(sif, **STATED)
    command(capsys, "export", "--plant", "P1", "-o", tmp_path / "plant.xlsx")
    import_sif("high,close")
    assert counts(load(tmp_path / "plant.xlsx"))["sifs"] == (0, 1, 0)
    assert "sideways" in errors(import_sif("sideways,close"))
    assert "valve_action" in api("engineer").patch(f"/api/v1/sifs/{sif.pk}/", {"valve_action": "x"}).json()
    assert Sif.objects.values(*STATED).get() == STATED
