"""An export reads back unchanged, and rebuilds the plant in an empty database."""

import csv
from datetime import UTC, date, datetime

import openpyxl
import pytest
from django.apps import apps
from django.core.management import CommandError
from django.db import transaction

from calculations.models import SifState
from sildata.core.models import Change
from sildata.exchange.tables import all_tables
from sildata.library.models import EquipmentType, Record
from sildata.operations.models import Bypass
from sildata.plant.models import Plant, Tag
from sildata.plant.structure import GroupSpec
from tests import builders
from tests.exchange.sheets import ROOT, command, counts, errors, load, load_demo

pytestmark = pytest.mark.django_db
FORMS = ["plant.xlsx", "plant.zip", "folder"]
AWKWARD = ["=1+1", "+47", "-A", "@home", "'=quoted", "007", "1E3", "NA", 'A+B, "C"', "<r>x</r>", "a;=b"]


def build_plant():
    """The demo, with every style of record and all that a spreadsheet tends to spoil."""
    load_demo()
    load(ROOT / "fixtures" / "library-failure-modes", approve=True)
    builders.save(
        EquipmentType.objects.get(name="air-operated valve"),
        parent=EquipmentType.objects.get(name="shutdown valve"),
    )
    samples = [{"installation": "=North", "failures": 2, "hours": 1234567.5}]
    records = [
        Record.objects.get(code="NRC-AOV"),
        builders.make_record(
            "PDS", unit="per 1e6 h", lambda_du=None, lambda_su=None, lambda_d=1.125, coverage_d=0.6
        ),
        builders.make_record("FIELD", lambda_du=None, samples=samples),
        builders.make_record(
            "CERT", lambda_du=1000 / 3, certificate_expiry=date(2040, 1, 2), note="Two\nlines"
        ),
    ]
    for n, name in enumerate(AWKWARD):
        values = {"description": name, "record": records[n % 4], "test_coverage": 2 / 3, "life_h": 1e5 / 3}
        tag = builders.make_tag(name, "DEMO", dd_trips=True, test_bypass_h=1.125, **values)
    builders.make_tag("OLD", "DEMO", retired=True, record=None)
    builders.save(Bypass(), tag=tag, start=datetime(2024, 10, 27, 1, 30, 0, 123456, UTC), reason="-")
    builders.make_sif(
        "=SIF",
        GroupSpec("In, out", "1oo2", (("=1+1", 'A+B, "C"'), ("+47",)), beta=0.1, beta_d=0.03, trips_on=0),
        GroupSpec("Top", "series", (("In, out",), ("-A",), ("@home",))),
        plant="DEMO",
        target_pfd=1 / 300,
    )
    builders.make_sif("Waiting", builders.group("G", "1oo1", "DRAFTED"), plant="DEMO")
    builders.save(Tag.objects.get(name="DRAFTED"), record=builders.make_record("DRAFT", approved=False))
    builders.make_record("CERT", approved=False, lambda_du=9)
    builders.save(Plant.objects.get(), name="=Demo")


def contents():
    builders.settle()
    plant = Plant.objects.get()
    tables = {t.name: list(t.export(t.of_plant(plant))) for t in all_tables().values() if t.exported}
    figures = "sif__name", "status", "run__pfd_avg", "run__pfh", "run__spurious_trip_rate", "run__verdict"
    return tables, sorted(SifState.objects.values_list(*figures))


@pytest.mark.parametrize("form", FORMS)
def test_an_export_reads_back_unchanged_and_rebuilds_the_plant(tmp_path, capsys, settings, form):
    settings.TIME_ZONE = "Europe/Oslo"
    with transaction.atomic():
        build_plant()
        original, logged = contents(), Change.objects.count()
        command(capsys, "export", "--plant", "DEMO", "-o", tmp_path / form)
        again = load(tmp_path / form, approve=True)
        assert {(created, changed) for created, changed, _ in counts(again).values()} == {(0, 0)}
        assert not any(sheet.notes for sheet in again.sheets)
        assert Change.objects.count() == logged
        transaction.set_rollback(True)
    assert not any(model.objects.exists() for model in apps.get_app_config("plant").get_models())
    settings.TIME_ZONE = "UTC"
    rebuilt = load(tmp_path / form, approve=True)
    assert rebuilt.applied, errors(rebuilt)
    assert contents() == original
    assert Record.objects.get(code="DRAFT").approved is None


def test_names_that_a_cell_cannot_hold_exactly_still_match(tmp_path, capsys):
    builders.make_tag("A\xa01", record=builders.make_record("R\u200b1"))
    builders.make_tag(" lead")
    inner = GroupSpec("In\xa0let", "2oo2", (("A\xa01",), (" lead",)))
    builders.make_sif("ＳＩＦ１", inner, GroupSpec("Top", "1oo1", ((inner.name,),)))
    command(capsys, "export", "--plant", "P1", "-o", tmp_path)
    assert {(created, changed) for created, changed, _ in counts(load(tmp_path)).values()} == {(0, 0)}


def test_no_text_is_written_as_a_formula(tmp_path, capsys):
    for name in AWKWARD:
        builders.make_tag(name, description=name)
    for form in ("plant.xlsx", "folder"):
        command(capsys, "export", "--plant", "P1", "-o", tmp_path / form)
    cells = [row[1] for row in openpyxl.load_workbook(tmp_path / "plant.xlsx")["tags"].iter_rows(min_row=2)]
    assert {(cell.value, cell.data_type) for cell in cells} == {(name, "s") for name in AWKWARD}
    with (tmp_path / "folder" / "tags.csv").open(encoding="utf-8-sig", newline="") as file:
        assert not [cell for row in csv.reader(file) for cell in row if cell.startswith(("=", "+", "-", "@"))]


def test_a_stale_result_is_exported_without_its_figures(tmp_path, capsys):
    builders.make_sif("S", builders.group("G", "1oo1", "A"))

    def exported():
        command(capsys, "export", "--plant", "P1", "-o", tmp_path)
        (row,) = csv.DictReader((tmp_path / "results.csv").read_text("utf-8-sig").splitlines())
        return row["status"], row["pfd_avg"] and float(row["pfd_avg"])

    builders.settle()
    assert exported() == ("current", pytest.approx(1e-6 * 8760 / 2, rel=0.01))
    builders.save(Tag.objects.get(), test_interval_h=17520.0)
    assert exported() == ("stale", "")


def test_an_export_in_a_later_format_is_refused(tmp_path, capsys):
    builders.make_tag("A")
    command(capsys, "export", "--plant", "P1", "-o", tmp_path)
    about = tmp_path / "about.csv"
    about.write_text(about.read_text().replace("sildata format,1", "sildata format,2"))
    assert "in format 2" in errors(load(tmp_path))


def test_an_export_does_not_overwrite_the_users_own_tables(write, tmp_path, capsys):
    builders.make_tag("A")
    own = write("tags.csv", "mine")
    with pytest.raises(CommandError, match="no export wrote"):
        command(capsys, "export", "--plant", "P1", "-o", tmp_path)
    assert own.read_text() == "mine"
