from datetime import date

import pytest

from sildata.core.models import ChangeSet
from sildata.plant.models import Sif, Tag
from sildata.plant.risk.services import causes_of
from tests.builders import make_plant, make_tag, save
from tests.pages import submit, text
from tests.plant.risk.assessing import graph, lopa, make_sif, matrix, settled

pytestmark = pytest.mark.django_db
SIL_3 = "CC FB PB W2"


def copy_of(client, sif):
    submit(client, f"/sifs/new/?copy={sif.pk}", name="Copy", reason="Copied")
    return Sif.objects.get(name="Copy")


def test_a_copy_of_a_sif_is_judged_by_copies_of_its_assessments(login):
    sif, client = make_sif(), login("engineer")
    save(graph(sif, SIL_3), reference="Workshop")
    original = lopa(sif, 1e-3, Loop=0.1, Seal=0.02)
    save(graph(sif, "CD FB PB W2", "Old"), retired=True)
    assert "copy of each risk assessment: “Graph”, “LOPA”." in text(client.get(f"/sifs/new/?copy={sif.pk}"))

    copy = copy_of(client, sif)
    assert (settled(copy).run.document["target"]["sil"], settled(copy).run.verdict) == (3, "misses")
    assert list(copy.assessments.values_list("name", "reference")) == [
        ("Graph", "Copied from S1. Workshop"),
        ("LOPA", "Copied from S1."),
    ]
    causes = causes_of([original.pk, made := copy.assessments.get(name="LOPA").pk])
    assert [cause.name for cause in causes[made]] == ["Loop", "Seal"]
    assert causes[made] == causes[original.pk]
    assert ChangeSet.objects.filter(reason="Copied").count() == 1


def test_a_copy_is_neither_retired_nor_excused_from_its_assessments(login):
    sif, client = make_sif(target_override="Agreed for S1", retired=True), login("engineer")
    graph(sif, SIL_3)
    assert "override the assessments is not copied" in text(client.get(f"/sifs/new/?copy={sif.pk}"))
    copy = copy_of(client, sif)
    assert (copy.retired, copy.target_override, copy.in_force.sil) == (False, "", 3)


def test_a_sif_is_not_copied_without_an_assessment_that_cannot_be(login):
    sif = make_sif()
    chosen = {"matrix": matrix(), "severity": "Major", "likelihood": "Rare"}
    save(sif.assessments.model(), sif=sif, name="Cell", kind="risk_matrix", **chosen)
    matrix("S;Rare;Often\nMinor;a;1\nSevere;1;2")
    response = submit(login("engineer"), f"/sifs/new/?copy={sif.pk}", name="Copy")
    assert "Assessment “Cell” of S1 cannot be copied" in text(response)
    assert Sif.objects.count() == 1


def test_a_copy_of_a_tag_is_a_new_device_with_the_same_regime(login):
    tag = make_tag("OLD", retired=True, in_service=date(2010, 1, 1), life_h=87600.0, dd_trips=True)
    submit(login("engineer"), f"/tags/new/?copy={tag.pk}", name="NEW", plant=make_plant().pk)
    old, new = Tag.objects.order_by("pk").values()
    assert {name for name in old if old[name] != new[name]} == {"id", "name", "retired", "in_service"}
    assert (new["retired"], new["in_service"]) == (False, None)
