"""A low-demand SIF is judged on PFDavg and any other on PFH, so a target for the other is refused."""

from datetime import date

import pytest

from calculations.operated.results import Inputs
from calculations.planning.proposal import propose
from calculations.planning.services import options_of
from sildata.plant.models import Sif, Tag
from sildata.plant.risk.models import Assessment
from tests.builders import group, make_sif, save, settle, state_of
from tests.exchange.sheets import command, counts, errors, load, notes
from tests.pages import inputs, submit, text

WRONG = [
    ("high_demand", "target_pfd", 0.05, "judged on PFH"),
    ("continuous", "target_pfd", 0.05, "judged on PFH"),
    ("low_demand", "target_pfh", 1e-5, "judged on PFDavg"),
]


@pytest.fixture
def sif(db):
    return make_sif("S", group("G", "1oo1", "XV"), target_sil=None)


@pytest.fixture
def stored_earlier(sif):
    Sif.objects.update(mode="high_demand", target_pfd=0.05)
    return sif


@pytest.mark.parametrize(("mode", "field", "value", "words"), WRONG)
def test_page_api_and_import_refuse_it_alike(login, api, tmp_path, sif, mode, field, value, words):
    given = {"mode": mode, field: value}
    assert words in text(submit(login("engineer"), f"/sifs/{sif.pk}/edit/", **given))
    assert words in api("engineer").patch(f"/api/v1/sifs/{sif.pk}/", given).json()[field][0]
    for name in ("S", "New"):
        (tmp_path / "sifs.csv").write_text(
            f"plant,sif,mission_time,mode,{field}\nP1,{name},10 y,{mode},{value}\n"
        )
        assert words in errors(load(tmp_path))
    assert Sif.objects.get().target() == {}


def test_changing_the_mode_alone_cannot_leave_one(api, sif):
    client, url = api("engineer"), f"/api/v1/sifs/{sif.pk}/"
    assert client.patch(url, {"target_pfd": 0.05}).status_code == 200
    assert list(client.patch(url, {"mode": "high_demand"}).json()) == ["target_pfd"]


def test_one_stored_earlier_blocks_no_other_edit_and_can_be_corrected(login, stored_earlier):
    client, url = login("engineer"), f"/sifs/{stored_earlier.pk}/edit/"
    assert inputs(client.get(url))["target_pfd"] == ["0.05"]
    assert submit(client, url, description="Kept").status_code == 302
    assert "judged on PFH" in text(submit(client, url, target_pfd="0.01"))
    assert "judged on PFH" in text(submit(client, f"/sifs/new/?copy={stored_earlier.pk}", name="Copy"))
    submit(client, url, target_pfd="", target_pfh="1e-6")
    assert Sif.objects.get().target() == {"pfh": 1e-6}


@pytest.mark.parametrize("name", ["plant.xlsx", "folder"])
def test_an_export_that_holds_one_still_imports_and_says_so(capsys, tmp_path, stored_earlier, name):
    command(capsys, "export", "--plant", "P1", "-o", tmp_path / name)
    assert counts(load(tmp_path / name))["sifs"] == (0, 0, 1)
    Sif.objects.update(name="Other")
    assert "S keeps a target of the wrong kind" in notes(load(tmp_path / name))
    assert Sif.objects.get(name="S").target() == {"pfd": 0.05}


@pytest.mark.parametrize("origin", ["entered", "assessment"])
def test_alone_it_passes_neither_as_designed_nor_as_operated_nor_in_a_plan(api, sif, origin):
    if origin == "entered":
        Sif.objects.update(mode="high_demand", target_pfd=0.05)
    else:
        # PL a asks for a PFH and no SIL, here of a low-demand SIF.
        mildest = {"pl_severity": "S1", "pl_frequency": "F1", "pl_possibility": "P1"}
        save(Assessment(), sif=sif, name="Guard", kind="iso_13849", **mildest)
    save(Tag.objects.get(), in_service=date(2020, 1, 1))
    settle()
    assert state_of(sif).run.verdict == "not_assessed"
    assert Inputs([sif.pk], date(2020, 6, 1)).result(sif.pk)["standing"] == "no_limit"
    plan = propose(options_of(sif.plant))
    assert (plan["sifs"][0]["status"], plan["tags"][0]["test_interval_h"]) == ("no_target", 8760)
    (sweep,) = api("viewer").get(f"/api/v1/sifs/{sif.pk}/intervals/").json()["sweeps"]
    assert sweep["longest_months"] is None
