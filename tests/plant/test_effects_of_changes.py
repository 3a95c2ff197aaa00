"""A change that reaches other things says so before it is saved, on its page and in an import's preview."""

import pytest

from sildata.plant.models import Sif, Tag
from sildata.plant.risk.models import Assessment, RiskGraph, RiskMatrix
from tests.builders import group, make_sif, make_tag, save, settle, stale_names
from tests.exchange.sheets import load, notes
from tests.pages import inputs, submit, text
from tests.plant.risk.assessing import graph, matrix

RENAMED = "S;Rare;Often\nMinor;a;1\nSevere;1;2"


@pytest.fixture
def sif(db):
    sif = make_sif("S1", group("G", "series", "SHARED, OWN"))
    make_sif("S2", group("G", "1oo1", "SHARED"))
    make_sif("Gone", group("G", "1oo1", "SHARED"), retired=True)
    settle()
    return sif


@pytest.fixture
def preview(tmp_path):
    def previewed(**tables):
        for name, rows in tables.items():
            (tmp_path / f"{name}.csv").write_text(rows)
        return notes(load(tmp_path, dry_run=True))

    return previewed


def on_matrix(sif, severity):
    chosen = {"matrix": RiskMatrix.objects.first() or matrix(), "severity": severity, "likelihood": "Often"}
    return save(Assessment(), sif=sif, name=severity, kind="risk_matrix", **chosen)


def test_a_tag_in_use_is_retired_only_after_its_sifs_are_named(login, sif):
    client, url = login("engineer"), f"/tags/{Tag.objects.get(name='SHARED').pk}/edit/"
    asked = submit(client, url, retired="on", description="typed")
    assert "Tag SHARED is still used by S1, S2. Those SIFs will have no result" in text(asked)
    assert (Tag.objects.filter(retired=True).count(), stale_names()) == (0, set())

    make_sif("S3", group("G", "1oo1", "SHARED"))
    again = client.post(url, inputs(asked))
    assert "S1, S2, S3" in text(again)
    assert client.post(url, inputs(again)).status_code == 302
    assert Tag.objects.get(retired=True).description == "typed"
    assert submit(client, url, description="later").status_code == 302


def test_a_tag_in_no_sif_is_retired_at_once(login, sif):
    assert submit(login("engineer"), f"/tags/{make_tag('SPARE').pk}/edit/", retired="on").status_code == 302


def test_retiring_a_sif_names_the_tags_that_it_leaves_behind(login, sif):
    client, url = login("engineer"), f"/sifs/{sif.pk}/edit/"
    asked = submit(client, url, retired="on")
    assert "No other SIF uses OWN, which will stay due for tests" in text(asked)
    assert not Sif.objects.get(pk=sif.pk).retired
    client.post(url, inputs(asked))
    assert Sif.objects.get(pk=sif.pk).retired


def test_renaming_a_class_of_a_matrix_names_the_assessments_that_lose_it(login, sif):
    on_matrix(sif, "Major"), on_matrix(sif, "Minor")
    client, url = login("engineer"), f"/risk-criteria/matrices/{RiskMatrix.objects.get().pk}/"
    assert submit(client, url).status_code == 302
    asked = submit(client, url, table=RENAMED)
    assert "“Major” of S1 (P1): SIL 2 → Not concluded. Matrix M has no severity “Major”" in text(asked)
    assert "that keep their outcome (their SIFs are calculated again): 1." in text(asked)
    assert RiskMatrix.objects.get().table != RENAMED
    client.post(url, inputs(asked))
    assert RiskMatrix.objects.get().table == RENAMED


def test_assessments_of_other_plants_are_only_counted(login, sif):
    on_matrix(make_sif("SECRET", group("G", "1oo1", "X"), plant="P2"), "Major")
    url = f"/risk-criteria/matrices/{RiskMatrix.objects.get().pk}/"
    words = text(submit(login(P1="engineer"), url, table=RENAMED))
    assert "plants that you cannot see: 1." in words
    assert "SECRET" not in words


def test_moving_an_edge_of_a_graph_names_the_outcomes_that_move(login, sif):
    client = login("engineer")
    submit(client, "/risk-criteria/graphs/new/", name="G", source="Invented")
    # CC, FB, PB and W2 on UKOOA's edges, which a new graph starts from.
    figures = {"consequence_size": 0.5, "occupancy": 1.0, "chance_of_avoiding": 0.0, "demands_per_y": 0.1}
    save(Assessment(), sif=sif, name="Fire", kind="company_graph", graph=RiskGraph.objects.get(), **figures)
    asked = submit(client, f"/risk-criteria/graphs/{RiskGraph.objects.get().pk}/", cc_above="0.6")
    assert "“Fire” of S1 (P1): SIL 3 → SIL 2." in text(asked)


def test_retiring_an_assessment_asks_only_if_the_target_changes(login, sif):
    client, strict, mild = login("engineer"), graph(sif, "CC FB PB W2"), graph(sif, "CB FB PA W2", "Mild")
    assert submit(client, f"/sifs/assessments/{mild.pk}/edit/", retired="on").status_code == 302
    asked = submit(client, f"/sifs/assessments/{strict.pk}/edit/", retired="on")
    assert "the target of S1 changes: SIL 3 → SIL 2." in text(asked)


def test_an_imports_preview_says_what_the_whole_import_leaves(sif, preview):
    on_matrix(sif, "Major"), graph(Sif.objects.get(name="S2"), "CC FB PB W2")
    said = preview(
        tags="plant,tag,retired\nP1,SHARED,yes\n",
        groups="plant,sif,group,members\nP1,S2,G,OWN\n",
        risk_matrices=f'matrix,table\nM,"{RENAMED}"\n',
        assessments="plant,sif,assessment,retired\nP1,S2,Graph,yes\n",
    )
    assert "Tag SHARED is still used by S1. That SIF" in said
    assert "“Major” of S1 (P1): SIL 2 → Not concluded" in said
    assert "the target of S2 changes: SIL 3 → SIL 2" in said


def test_an_import_tells_of_a_sif_that_it_retires_but_not_of_one_that_it_adds_as_retired(sif, preview):
    said = preview(sifs="plant,sif,mission_time,retired\nP1,S2,10 y,yes\nP1,Old,10 y,yes\n")
    assert "S2 will be left out" in said
    assert "Old" not in said
