"""A second import changes what differs, and nothing else."""

import pytest

from sildata.core.models import Change
from sildata.library.models import Record
from sildata.operations.models import Failure
from sildata.plant.models import Plant, Tag
from sildata.plant.structure import structures
from tests import builders
from tests.builders import group
from tests.exchange.sheets import ROOT, SHARED, counts, errors, load, notes

pytestmark = pytest.mark.django_db


def record(code="REC"):
    return Record.objects.get(code=code)


def test_a_column_left_out_stays_and_an_empty_cell_empties(write):
    builders.make_tag("A", description="Kept", test_coverage=0.9)
    outcome = load(write("tags.csv", "plant,tag,test_coverage,mttr\np1,A,,4 h"))
    tag = Tag.objects.get()
    assert (tag.description, tag.test_interval_h, tag.test_coverage, tag.mttr_h) == ("Kept", 8760, None, 4)
    assert ["Proof-test coverage", "90%", "–"] in outcome.tables[0].changes[0]["lines"]
    assert Change.of(tag)[0].change_set.via == "import"
    assert Plant.objects.count() == 1
    assert notes(outcome) == "Empty cells in column C (test_coverage) remove stored values."


def test_an_older_failure_log_does_not_undo_a_classification(write):
    builders.make_tag("A")
    path = write("failures.csv", "plant,reference,tag,date,class\nP1,N1,A,2024-01-02,")
    load(path)
    builders.save(Failure.objects.get(), failure_class="DU")
    assert counts(load(path)) == {"failures": (0, 0, 1)}
    assert Failure.objects.get().failure_class == "DU"


def test_each_in_service_date_that_passes_its_tags_history_is_refused_at_its_cell(write):
    for name in "ABC":
        builders.make_tag(name)
    tests = "plant,tag,date,kind,result\nP1,A,2020-01-02,proof,pass\nP1,C,2020-01-02,proof,pass"
    assert load(write("tests.csv", tests)).applied
    outcome = load(write("tags.csv", "plant,tag,installed" + "".join(f"\nP1,{n},2024-01-01" for n in "ABC")))
    assert [(p.row, p.column) for p in outcome.problems] == [(2, "C (installed)"), (4, "C (installed)")]


def test_only_the_sifs_of_a_changed_tag_go_stale_and_a_dry_run_changes_nothing(write):
    for name in "AB":
        builders.make_sif(f"SIF-{name}", group("Sensors", "1oo1", name))
    builders.settle()
    path = write("tags.csv", "plant,tag,pti\nP1,A,2 y\nP1,B,1 y")
    assert counts(load(path, dry_run=True)) == {"tags": (0, 1, 1)}
    assert (builders.stale_names(), Tag.objects.get(name="A").test_interval_h) == (set(), 8760)
    assert load(path).stale_sifs == 1
    assert builders.stale_names() == {"SIF-A"}


def test_a_group_row_changes_that_group_alone(write):
    sif = builders.make_sif(
        "S", group("In", "1oo2", "A, B", beta=0.1, role="sensor"), group("Out", "1oo1", "C")
    )
    assert counts(load(write("groups.csv", "plant,sif,group,beta,beta_d\nP1,S,In,5%,1%"))) == {
        "groups": (0, 1, 0)
    }
    changed = group("In", "1oo2", "A, B", beta=0.05, beta_d=0.01, role="sensor")
    assert structures([sif.pk])[sif.pk] == [changed, group("Out", "1oo1", "C")]
    assert "keeps In, Out" in notes(
        load(write("groups.csv", "plant,sif,group,vote,members\nP1,S,New,1oo1,C"))
    )


def test_rates_are_drafts_until_an_import_approves_the_same_rows(write):
    builders.make_source()
    path = write("rates.csv", "Record,Source,Lambda DU (FIT),λDD (1/h)\nR,SRC,120,4e-7")
    assert load(path).unapproved == 1
    assert record("R").approved is None
    assert counts(load(path)) == {"rates": (0, 0, 1)}
    assert counts(load(path, approve=True)) == {"rates": (0, 1, 0)}
    approved = record("R").approved
    assert (approved.number, approved.unit, approved.lambda_du, approved.lambda_dd) == (1, "FIT", 120, 400)


def test_a_rate_left_out_keeps_its_size_when_the_unit_changes(write):
    builders.make_record(lambda_su=500)
    load(write("rates.csv", "record,unit,lambda_du\nREC,1/h,2e-6"), approve=True)
    assert record().approved.rates_per_h() == {"lambda_du": 2e-6, "lambda_su": 5e-7}


def test_a_rate_that_an_empty_cell_removes_is_pointed_out(write):
    builders.make_record(lambda_su=500)
    outcome = load(write("rates.csv", "record,unit,lambda_du,lambda_su,lambda_sd\nREC,FIT,9,,"))
    assert notes(outcome) == "Empty cells in column D (lambda_su) remove stored values."


def test_a_bare_rate_never_takes_the_stored_unit(write):
    builders.make_record()
    assert "no unit" in errors(load(write("rates.csv", "record,lambda_du\nREC,2")))


def test_the_rates_in_force_leave_a_later_draft_alone_and_others_replace_it(write):
    builders.make_record(lambda_du=1000, lambda_su=500)
    builders.make_record(approved=False, lambda_du=2000, lambda_su=600)
    header = "record,unit,lambda_du,lambda_su\n"
    assert counts(load(write("rates.csv", header + "REC,FIT,1000,500"), approve=True)) == {"rates": (0, 0, 1)}
    assert record().draft.number == 2
    load(write("rates.csv", header + "REC,FIT,2000,500"))
    assert (record().draft.number, record().draft.lambda_du, record().draft.lambda_su) == (3, 2000, 500)


def test_failure_modes_give_oreda_records_and_a_figure_per_demand_is_no_rate():
    folder = ROOT / "fixtures" / "library-failure-modes"
    assert counts(load(folder, approve=True))["rates"] == (9, 0, 0)
    figures = record("NRC-AOV").approved.figures
    # The table's FC and ILS rows are dangerous and per hour; FTOC is per demand.
    assert (figures.du, figures.pfd_fixed) == (pytest.approx(1.75e-7 + 3.2e-8), pytest.approx(5.58e-4))
    assert counts(load(folder, approve=True))["rates"] == (0, 0, 9)


@pytest.mark.skipif(not SHARED.exists(), reason="needs the published table")
def test_a_published_table_loads_once_the_user_has_classed_its_modes():
    builders.make_source()
    path = SHARED / "data" / "nrc-2020-failure-modes.csv"
    asked = [question.key for question in load(path).questions]
    assert {"source", "class:AOV-FC", "class:AOV-FTOC"} <= set(asked)
    answers = {"class:*": "DU", "class:AOV-FTC": "not_used"}
    answers |= {f"class:*-{ending}": "not_used" for ending in ("FTO", "SOP", "ILS")}
    outcome = load(path, approve=True, **answers | {"source": "SRC"})
    assert outcome.applied, errors(outcome)
    figures = record("air-operated valve").approved.figures
    assert (figures.du, figures.pfd_fixed) == (pytest.approx(1.75e-7), pytest.approx(5.58e-4))


def test_a_row_of_field_data_is_added_to_the_records_others(write):
    builders.make_source()
    rates = write("rates.csv", "record,source\nF,SRC")
    load(rates, write("field_data.csv", "record,installation,failures,hours\nF,North,2,1e6"), approve=True)
    more = write("more.csv", "record,installation,failures,hours (10⁶ h)\nF,South,1,0.5")
    assert counts(load(more)) == {"field_data": (1, 0, 0), "rates": (0, 1, 0)}
    assert [(row["installation"], row["hours"]) for row in record("F").draft.samples] == [
        ("North", 1e6),
        ("South", 5e5),
    ]
