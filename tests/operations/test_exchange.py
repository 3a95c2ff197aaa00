import pytest
from django.apps import apps
from django.db import transaction

from sildata.exchange.tables import all_tables
from sildata.operations import findings
from sildata.operations.models import Deferral, Failure, GroupSettings, PlantSettings
from sildata.operations.models.tallies import NextTest, Tally
from tests import builders
from tests.exchange.sheets import command, counts, errors, load, notes
from tests.operations.events import (
    ago,
    bypass,
    change,
    day,
    demand,
    experience,
    failure,
    proof_test,
    record,
    valves,
)
from tests.operations.test_company_records import adopt

pytestmark = pytest.mark.django_db
# Those two are derived from the others.
MODELS = set(apps.get_app_config("operations").get_models()) - {NextTest, Tally}


def table(folder, name, content):
    (folder / f"{name}.csv").write_text(content)
    return folder / f"{name}.csv"


def everything():
    tables = [table for table in all_tables().values() if table.model in MODELS and table.exported]
    return {table.model: list(table.export(table.of_plant(builders.make_plant()))) for table in tables}


@pytest.mark.parametrize("name", ["plant.xlsx", "folder"])
def test_an_export_carries_every_model_to_another_site(capsys, tmp_path, name):
    with transaction.atomic():
        one, two = valves(2)
        demand(builders.make_sif("S", builders.group("G", "1oo1", "XV-1")), day(3))
        proof_test(one, day(5), "fail")
        proof_test(one, day(50), kind="shutdown", evidence="Event log")
        failure(one, day(60), cause="design", common_cause=False)
        record(failure(two, day(80)), void=True)
        change(two, day(70), "removed", returned=day(90))
        bypass(one, day(9), hours=4)
        bypass(one, day(55))
        builders.save(
            Deferral(), tag=one, date=day(9), until=ago(-9), justification="Why", approved_by="someone"
        )
        builders.save(PlantSettings(), plant=one.plant, grace=0.1, records_from=day(1))
        builders.save(GroupSettings(), equipment_group=one.equipment_group, conservative_rate_per_h=3e-6)
        adopt()
        before, figures = everything(), findings.as_dict(experience())
        command(capsys, "export", "--plant", "P1", "-o", tmp_path / name)
        assert not any(created or changed for created, changed, _ in counts(load(tmp_path / name)).values())
        transaction.set_rollback(True)
    assert set(before) == MODELS and all(before.values())
    assert counts(load(tmp_path / name, approve=True))["record_origins"] == (1, 0, 0)
    assert (everything(), findings.as_dict(experience())) == (before, figures)


def test_a_failed_test_and_its_failure_count_once_in_whichever_order_they_come(tmp_path):
    valves(2)
    tests = table(tmp_path, "tests", "plant,tag,date,kind,result\nP1,XV-1,2020-05-05,proof,fail\n")
    assert "no failure record: 1" in notes(load(tests))
    load(table(tmp_path, "failures", "plant,reference,tag,date,class\nP1,N1,XV-1,2020-05-04,DU\n"))
    load(tests)
    assert list(Failure.objects.filter(void=False).values_list("reference", flat=True)) == ["N1"]


def test_an_event_after_a_removal_in_the_same_import_is_refused(tmp_path):
    valves(1)
    table(tmp_path, "removals", "plant,tag,date,kind\nP1,XV-1,2019-01-01,removed\n")
    table(tmp_path, "tests", "plant,tag,date,kind,result\nP1,XV-1,2020-05-05,proof,pass\n")
    assert "taken out of service on 2019-01-01" in errors(load(tmp_path))


def test_an_engineer_cannot_approve_a_deferral_by_importing_it(tmp_path):
    valves(1)
    header = "plant,tag,date,kind,until,justification,approved_by"
    path = table(tmp_path, "deferrals", f"{header}\nP1,XV-1,2020-01-01,proof,2020-03-01,Why,someone\n")
    assert "approver role" in errors(load(path, user=builders.make_user("importer", "engineer")))
