"""Files as users have them give the same result as a clean one."""

import zipfile
from datetime import date

import pytest

from sildata.exchange import limits
from sildata.plant.models import Sif, Tag
from tests.exchange.sheets import counts, errors, load, notes, workbook

CLEAN = """plant,tag,description,in_service,test_interval,test_coverage
P1,007,Måler på løp,2020-03-14,1.5 y,0.825
P1,NA,"Valve, 2"" line",2021-01-02,12 mo,
P1,1E3,,,8760 h,90%
"""
EXPECTED = {
    ("007", "Måler på løp", date(2020, 3, 14), 13140, 0.825),
    ("NA", 'Valve, 2" line', date(2021, 1, 2), 8760, None),
    ("1E3", "", None, 8760, 0.9),
}
NORDIC = """Tag list;;;;;;
Printed 3.4.2025, page 1

PTC (%); TAG NO. ;Plant;PTI (months);Service;In service;Owner
82,5;007;P1;18;Måler på løp;14.03.2020;x
;;;;;;
PTC (%); TAG NO. ;Plant;PTI (months);Service;In service;Owner
n/a;NA;P1;12,0;"Valve, 2"" line";02.01.2021;
90 %;="1E3";P1;12;;;
"""
PASTED = """Plant\tTag\tDescription\tIn service\tTest interval\tCoverage
\t\t\t\t[y]\t-
P1\t007\tMåler\xa0på løp\t3/14/2020\t1.5\t82.5%
P1\tNA\tValve, 2" line\t1/2/2021\t1\t
P1\t1E3\t\t\t1\t0.9
"""


def stored():
    return set(
        Tag.objects.values_list("name", "description", "in_service", "test_interval_h", "test_coverage")
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    "text", [CLEAN, NORDIC, PASTED, "sep=,\n" + CLEAN], ids=["clean", "nordic", "pasted", "sep"]
)
def test_text_files_give_the_same_tags(write, text, encoding):
    assert counts(load(write("list.csv", text.replace("\n", "\r\n"), encoding))) == {"tags": (3, 0, 0)}
    assert stored() == EXPECTED


def test_a_workbook_gives_the_same_tags(tmp_path, db):
    rows = [
        ["Instrument index"],
        [],
        [None, "Plant", "Tag No.", "Description", "In service", "Test interval (months)", "Coverage"],
        [None, "P1", (7, "000"), "Måler på løp", (43904, "dd/mm/yyyy"), (1.5, '0.0 "years"'), (0.825, "0%")],
        [None, "P1", "NA", 'Valve, 2" line', 44198, 12, None],
        [None, "P1", "1E3", None, None, "8760 h", 0.9],
    ]
    assert counts(load(workbook(tmp_path / "book.xlsx", Sheet1=rows, Sheet2=[]))) == {"tags": (3, 0, 0)}
    assert stored() == EXPECTED


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1250", "Zawór odcinający"),
        ("cp1251", "Датчик давления"),
        ("cp1252", "Überdruck, 40 °C"),
        ("cp1253", "Βαλβίδα"),
    ],
)
def test_a_code_page_that_the_letters_show_is_used_and_reported(write, encoding, words):
    outcome = load(write("tags.csv", f"plant;tag;description;pti\nP1;A;{words};1 y", encoding))
    assert Tag.objects.get().description == words
    assert encoding in notes(outcome)


def test_any_other_code_page_is_asked_for(write):
    path = write("tags.csv", "plant,tag,description,pti\nP1,A,圧力伝送器,1 y", "cp932")
    (question,) = load(path).questions
    assert "圧力伝送器" in dict(question.options)["cp932"]
    assert load(path, encoding="cp932").applied
    assert Tag.objects.get().description == "圧力伝送器"


@pytest.mark.parametrize("headers", ["PTI,Unit", "Proof test interval (PTI),Interval UoM"])
def test_a_duration_takes_its_unit_from_the_next_column(write, headers):
    path = write("tags.csv", f"plant,tag,{headers}\nP1,A,5,YR\nP1,B,5,MON\nP1,C,5 d,")
    (sheet,) = load(path, unit__test_interval="mo").sheets
    assert [column["column"] for column in sheet.columns[2:]] == ["test_interval"] * 2
    assert dict(Tag.objects.values_list("name", "test_interval_h")) == {"A": 43800, "B": 3650, "C": 120}


@pytest.mark.parametrize("text", ["PTI (months),Unit\nP1,A,5,H", "PTI,Unit\nP1,A,5,Crude"])
def test_a_process_unit_is_not_taken_for_the_unit_of_a_duration(write, text):
    assert load(write("tags.csv", f"plant,tag,{text}"), unit__test_interval="mo").applied
    assert Tag.objects.get().test_interval_h == 3650


def test_ignored_columns_are_listed(write):
    assert "Ignored columns: G (Owner)." in notes(load(write("tags.csv", NORDIC)))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\xd0\xcf\x11\xe0" + bytes(600), "old .xls workbook"),
        (b"PK\x03\x04cut short", "damaged or cut short"),
        pytest.param(b"plant,tag\nP1," + b"x" * 200_000, "row 2: A cell has more than", id="long cell"),
        (b"%PDF-1.7", "This is a PDF"),
        (b"", "nothing to import"),
        (b"plant,tag\n", "nothing to import"),
        (b'plant,tag,pti\nP1,"A,1 y\nP1,B,1 y\n', "row 2: A quotation mark"),
        ("plant,tag,pti\nP1,Å,1 y\nP1,Ø,1 y\n".encode() + b"P1,\xff,1 y", "line 4 has a damaged character"),
        (CLEAN.encode("utf-16")[:-1], "damaged or cut short"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(write, content, message):
    assert message in errors(load(write("tags.csv", content)))
    assert not Tag.objects.exists()


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ("FILE_BYTES", "larger than the limit"),
        ("UNPACKED_BYTES", "unpacks to more"),
        ("ROWS", "more rows than"),
    ],
)
def test_past_a_limit_no_row_is_read(tmp_path, db, monkeypatch, limit, message):
    path = workbook(
        tmp_path / "tags.xlsx", tags=[["plant", "tag", "pti"], *(["P1", n, "1 y"] for n in range(9))]
    )
    monkeypatch.setattr(limits, limit, 5)
    outcome = load(path)
    assert message in errors(outcome)
    assert outcome.tables == []


def test_a_zip_is_unpacked_within_the_limit(tmp_path, db, monkeypatch):
    with zipfile.ZipFile(tmp_path / "plant.zip", "w") as archive:
        archive.writestr("plant/tags.tsv", PASTED)
    assert counts(load(tmp_path / "plant.zip", dry_run=True)) == {"tags": (3, 0, 0)}
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 100)
    assert "unpacks to more" in errors(load(tmp_path / "plant.zip"))


def test_short_times_take_their_unit_from_the_cell_or_the_header_and_never_guess_it(db, write):
    rows = "P1,A,10 y,500 ms,2\nP1,B,10 y,3 s,90 s"
    load(write("a.csv", f"plant,sif,mission_time,Response time,Process safety time (min)\n{rows}"))
    times = Sif.objects.order_by("name").values_list("response_time_s", "process_safety_time_s")
    assert list(times) == [(0.5, 120), (3, 90)]
    assert "“4” has no unit" in errors(load(write("b.csv", "plant,sif,Response time\nP1,A,4")))
