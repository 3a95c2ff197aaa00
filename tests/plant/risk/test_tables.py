import pytest

from calculations.planning.models import PlanOptions
from sildata.plant.models import Plant, Sif
from sildata.plant.risk.derivation import worksheet
from sildata.plant.risk.models import Assessment, CauseRow, Kind, RiskGraph, RiskMatrix, TypicalEvent
from tests import builders
from tests.exchange.sheets import command, counts, errors, load, load_demo
from tests.plant.risk.assessing import lopa, make_sif

pytestmark = pytest.mark.django_db


def test_the_demo_has_each_kind_labelled_invented_and_its_verdicts_stand():
    load_demo()
    builders.settle()
    assert set(Assessment.objects.values_list("kind", flat=True)) == set(Kind.values)
    assert all("Invented" in each.scenario for each in Assessment.objects.all())
    missing = Sif.objects.exclude(state__run__verdict="meets")
    assert [sif.name for sif in missing] == ["SIF-00006", "SIF-00012"]


@pytest.mark.parametrize("name", ["plant.xlsx", "folder"])
def test_an_export_carries_every_assessment_and_reads_back(capsys, tmp_path, name):
    load_demo()
    builders.save(TypicalEvent(), name="Hose burst", frequency=0.2, source="Invented")
    builders.save(
        PlanOptions(), plant=Plant.objects.get(), fixed="PLC-00001A\nContactors: 6 mo", confidence=0.7
    )

    def held():
        sheets = [worksheet(each) | {"id": 0} for each in Assessment.objects.order_by("name")]
        return (
            sheets,
            list(TypicalEvent.objects.values("name", "frequency")),
            PlanOptions.objects.get().as_dict(),
        )

    before = held()
    command(capsys, "export", "--plant", "DEMO", "-o", tmp_path / name)
    assert all(created == changed == 0 for created, changed, _ in counts(load(tmp_path / name)).values())
    for model in (Assessment, RiskGraph, RiskMatrix, TypicalEvent, PlanOptions):
        model.objects.all().delete()
    assert load(tmp_path / name).applied
    assert held() == before


def test_rows_change_causes_and_layers_in_place_and_name_what_is_wrong(tmp_path):
    assessment = lopa(make_sif(), 1e-4, Loop=0.5, Seal=0.2)
    causes, layers = tmp_path / "lopa_causes.csv", tmp_path / "lopa_layers.csv"
    causes.write_text("plant,sif,assessment,cause,typical\nP1,S1,LOPA,Loop,Regulator failure\n")
    header = "plant,sif,assessment,cause,layer,kind,PFD\n"
    layers.write_text(
        f"{header}P1,S1,LOPA,Lop,PSV,relief,0.01\nP1,S1,LOPA 2,Loop,PSV,relief,0.01\n"
        "P1,S1,LOPA,Loop,PSV,relief,10\n"
    )
    refused = errors(load(causes, layers))
    assert all(words in refused for words in ("Did you mean “Loop”", "no LOPA “LOPA 2”", "more than 1"))
    assert CauseRow.objects.get(name="Loop").frequency == 0.5
    layers.write_text(f"{header}P1,S1,LOPA,Loop,PSV,Relief device,0.01\n")
    assert counts(load(causes, layers)) == {"lopa_causes": (0, 1, 0), "lopa_layers": (1, 0, 0)}
    assert worksheet(assessment)["harm_per_y"] == 0.201
