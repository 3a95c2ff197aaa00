"""What cannot be read without a guess names its cause and place, and changes nothing."""

from datetime import date

import pytest

from sildata.core.models import Change
from sildata.plant.models import Tag
from tests import builders
from tests.exchange.sheets import counts, errors, load, notes

RATE = "record,source,unit,lambda_du\n"
GROUP = "plant,sif,group,vote,beta,members\n"


@pytest.fixture(autouse=True)
def site(db):
    builders.make_sif("SIF-1", builders.group("Sensors", "1oo1", "PT-1001"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("plant,tag,pti\nP1,A,12", "Row 2, column C (pti): “12” has no unit"),
        ("plant,tag,pti (minutes)\nP1,A,12", "gives a unit that test_interval cannot have"),
        ("record,source,λDU (FIT),λDD per 1000 h\nR,SRC,9,5", "column D gives a unit that lambda_dd cannot"),
        ("plant,tag,pti (months)\n,,years\nP1,A,2", "has another unit under it: years"),
        ("plant,tag,pti,pti unit\nP1,A,2,weekly", "“2 weekly” is not a number with one of the units"),
        ("plant,tag,pti\nP1,A,1 y\nplant,tag,pti,ptc\nP1,B,1 y,9%", "row 1: There are two different headers"),
        ("plant,sif,group,beta (%)\nP1,SIF-1,A,10\nP1,SIF-1,B,0.05", "Write 0.05% or 5%"),
        ("plant,tag,pti,ptc\nP1,A,1 y,90", "“90” is above 1 and has no % sign"),
        ("plant,tag,pti,ptc (%)\nP1,A,1 y,0.9", "says percent, but “0.9” and the rest look like shares"),
        ("plant,tag,pti,ptc\nP1,A,1 y,120%", "row 2, column D (ptc): Cannot be more than 100%"),
        ('plant,tag,pti (h)\nP1,A,"1,200"', "“1,200” is ambiguous"),
        ("plant;tag;pti (h)\nP1;A;8.760", "“8.760” is ambiguous"),
        ("plant,tag,pti,in_service\nP1,A,1 y,01/02/2024", "The date “01/02/2024” is ambiguous"),
        ("plant,tag,pti (y),description\nP1,A,1,5,x", "row 2: The row has too many fields: 5"),
        ("plant,tag,pti (y),description\nP1,A,1,5,\nP1,B,1,", "row 2: The row has too many fields"),
        ("plant,tag,pti,mttr,description\nP1,A,1 y,8 h,\nP1,B,1 y", "row 3: The row has too few fields"),
        ("plant,tag,pti\nP1,A,1 y\nP1,A,2 y", "row 3: Conflicting duplicate: row 2 has the same plant, tag"),
        ("plant,tag,pti,record\nP1,A,1 y,REX", "There is no record “REX”. Did you mean “REC”?"),
        ("plant,tag,description\nP1,A,New", "row 2, column test_interval: This is required."),
        ("plant,tag,pti (mo)\nP1,A,12\nP1,Total,12", "looks like a row of totals"),
        ("plant,tag,pti,test interval (mo)\nP1,A,1 y,6", "Columns C and D both mean test_interval"),
        ("tag,pti\nA,1 y", "no plant column"),
        ("colour,size\nred,9", "which table this sheet holds"),
        ("plant,tag,date,kind,result\nP1,PT-1002,2024-01-02,proof,pass", "Did you mean “PT-1001”?"),
        ("plant,tag,date,kind,result\nP2,PT-1001,2024-01-02,proof,pass", "There is no plant “P2”"),
        ("record,source,lambda_du\nR,SRC,120", "The rates have no unit"),
        (RATE + "R,SRC,1/h,120", "Check the unit"),
        (RATE + "R,SRC,FIT,1.2E-07", "Check the unit"),
        (RATE + "R,SRC,FIT,#N/A", "spreadsheet error #N/A"),
        (RATE + "R,SRC,FIT,=B2*2", "formula with no value"),
        (RATE + "R,SRC,per demand,0.001", "not a unit of failure rate"),
        ("record,source,unit,λDU (FIT)\nR,SRC,1/y,0.1", "The row's unit is 1/y, but a header says FIT"),
        (GROUP + "P1,SIF-1,A,1oo1,,B\nP1,SIF-1,B,1oo1,,A", "Groups contain each other"),
        (GROUP + "P1,SIF-1,A,1oo1,,PT-1002", "column F (members): “PT-1002” is neither a tag"),
        (GROUP + "P1,SIF-1,Sensors,2oo3,5%,PT-1001", "column D (vote): 2oo3 needs 3 channels"),
    ],
)
def test_the_message_names_the_cause(write, text, message):
    logged = Change.objects.count()
    outcome = load(write("list.csv", text))
    assert message in errors(outcome)
    assert not outcome.applied
    assert Change.objects.count() == logged


def test_every_error_is_listed_and_one_spoils_all_files(write):
    tags = write("tags.csv", "plant,tag,pti,ptc\nP1,A,1 y,90%\nP1,B,soon,high\nP1,C,0 h,")
    tests = write(
        "tests.csv", "plant,tag,date,kind,result\nP1,B,2024-01-02,proof,pass\nP1,A,never,proof,pass"
    )
    found = [(p.sheet, p.row, p.column) for p in load(tags, tests).problems]
    # The test of the refused tag B is no error of its own.
    assert found == [
        ("tags.csv", 3, "C (pti)"),
        ("tags.csv", 3, "D (ptc)"),
        ("tags.csv", 4, "C (pti)"),
        ("tests.csv", 3, "C (date)"),
    ]
    assert not Tag.objects.filter(name="A").exists()


def test_the_users_answers_settle_what_was_open(write):
    path = write("list.csv", "tag;pti;ptc;in service\nA;8,760;90;01/02/2024")
    answers = {"plant": "P1", "unit__test_interval": "h", "unit__test_coverage": "%", "decimal": "point"}
    assert load(path, dates="mdy", **answers).applied
    tag = Tag.objects.get(name="A")
    assert (tag.test_interval_h, tag.test_coverage, tag.in_service) == (8760, 0.9, date(2024, 1, 2))


def test_other_rows_settle_the_date_order_and_the_decimal_mark(write):
    text = "plant;tag;pti (h);in service\nP1;A;8.760;01/02/2024\nP1;B;4380,5;25/02/2024"
    assert "day first" in notes(load(write("list.csv", text)))
    tag = Tag.objects.get(name="A")
    assert (tag.test_interval_h, tag.in_service) == (8760, date(2024, 2, 1))


def test_rows_that_disagree_on_the_date_order_settle_nothing(write):
    rows = "".join(f"\nP1,{n},1 y,{day}" for n, day in enumerate(["01/02/2024", "25/02/2024", "02/25/2024"]))
    assert [q.key for q in load(write("tags.csv", "plant,tag,pti,in_service" + rows)).questions] == ["dates"]


def test_an_identical_duplicate_counts_once(write):
    outcome = load(write("tags.csv", "plant,tag,pti\nP1,A,1 y\nP1,A,12 mo"))
    assert counts(outcome) == {"tags": (1, 0, 0)}
    assert outcome.tables[0].skipped == {"repeated rows": 1}
    assert "The first is row 3" in notes(outcome)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("P1,A,1 y\nplant,tag,pti\nP1,B,1 y", "Rows above the header are not read: 1."),
        ("Plant:,P1,Tag:\nRev C\nplant,tag,pti\nP1,B,1 y", "Rows above the header are not read: 1."),
        ("plant,tag,pti (mo)\nP1,A,2 y", "that say y are read so, not in mo"),
        ("plant,tag,pti,in service\nP1,A,1 y,31224", "31224 is 26 June 1985"),
    ],
)
def test_a_reading_that_may_surprise_is_pointed_out(write, text, note):
    outcome = load(write("list.csv", text))
    assert outcome.applied
    assert note in notes(outcome)


def test_a_record_named_like_another_but_for_capitals_is_refused(write):
    [problem] = load(write("list.csv", "record,source,λDU (FIT)\nrec,SRC,100")).problems
    assert "“REC”" in problem.message and "capitals" in problem.message


def test_a_new_name_that_looks_like_an_old_one_is_pointed_out(write):
    builders.make_tag("007")
    assert "“7” becomes a new tag, beside the existing “007”" in notes(
        load(write("tags.csv", "plant,tag,pti\nP1,7,1 y"))
    )
