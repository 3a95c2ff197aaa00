"""What only a workbook can hold: formulas, formats, merged and hidden cells."""

from datetime import date

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from sildata.plant.models import Tag
from tests.exchange.sheets import counts, errors, load, notes, workbook

HEADER = ["plant", "tag", "pti (mo)", "in service"]


def book_of(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def loaded(book, folder):
    book.save(folder / "tags.xlsx")
    return load(folder / "tags.xlsx")


def test_errors_and_formulas_without_a_value_are_refused_by_cell(tmp_path, db):
    book = book_of(["plant", "tag", "pti", "mttr"], ["P1", "A", "1 y", "#REF!"], ["P1", "B", "1 y", "=D2"])
    first, second = errors(loaded(book, tmp_path)).splitlines()
    assert "tags.xlsx [Sheet], row 2, column D (mttr): The cell holds the spreadsheet error #REF!" in first
    assert "row 3, column D (mttr): The formula here has no saved value" in second


def test_a_formula_is_read_as_its_saved_value(tmp_path, db):
    rows = [["plant", "tag", "pti (mo)", "mttr"], ["P1", "A", {"=6*2": 12}, {'="4 "&"h"': "4 h"}]]
    assert load(workbook(tmp_path / "tags.xlsx", tags=rows)).applied
    assert Tag.objects.values_list("test_interval_h", "mttr_h").get() == (8760, 4)


def test_the_zero_that_stands_in_for_an_uncalculated_formula_is_refused(tmp_path, db):
    rows = [["plant", "tag", "pti (mo)", "mttr (h)"], ["P1", "A", 12, "=2*4"]]
    assert "no saved value" in errors(load(workbook(tmp_path / "tags.xlsx", tags=rows)))


def test_a_merged_cell_holds_for_each_of_its_rows(tmp_path, db):
    book = book_of(
        ["plant", "tag", "pti", "ptc"],
        ["P1", "A", "1 y", 0.6],
        [None, "B", "2 y"],
        ["P1", "C", "1 y"],
    )
    for cells in ("A2:A3", "D2:D3"):
        book.active.merge_cells(cells)
    assert loaded(book, tmp_path).applied
    assert dict(Tag.objects.values_list("name", "test_coverage")) == {"A": 0.6, "B": 0.6, "C": None}


def test_a_cover_sheet_is_left_out_and_an_unknown_table_is_asked_about(tmp_path, db):
    sheets = {
        "Cover": [["Project North"], ["Author", "A. N."]],
        "List": [["plant", "tag", "pti"], ["P1", "A", "1 y"]],
    }
    outcome = load(workbook(tmp_path / "a.xlsx", **sheets))
    assert counts(outcome) == {"tags": (1, 0, 0)}
    assert "does not look like a table" in notes(outcome)
    outcome = load(
        workbook(
            tmp_path / "b.xlsx", **sheets, Costs=[["plant", "tag", "price", "buyer", "order"], ["P1", "A", 5]]
        )
    )
    assert [(question.sheet, question.key) for question in outcome.questions] == [("b.xlsx [Costs]", "table")]


def test_a_workbook_that_counts_from_1904_gives_the_same_dates(tmp_path, db):
    # 14 March 2020 is day 43904 from 1900, and the two systems lie 1,462 days apart.
    book = book_of(HEADER, ["P1", "A", 12, 43904 - 1462], ["P1", "B", 12, date(2020, 3, 14)])
    book.epoch = CALENDAR_MAC_1904
    assert counts(loaded(book, tmp_path)) == {"tags": (2, 0, 0)}
    assert {tag.in_service for tag in Tag.objects.all()} == {date(2020, 3, 14)}


def test_a_name_that_is_stored_as_a_number_is_read_as_it_is_shown(tmp_path, db):
    names = [(7, '"PT-"000'), (1234, '"PT-"000'), (12345, "00-000"), 1001]
    load(workbook(tmp_path / "tags.xlsx", tags=[HEADER, *(["P1", name, 12] for name in names)]))
    assert {tag.name for tag in Tag.objects.all()} == {"PT-007", "PT-1234", "12-345", "1001"}


@pytest.mark.parametrize("name", [(1000, "0.00E+00"), (37165, "mmm-yy")], ids=["1E3", "10-2001"])
def test_a_name_that_excel_has_converted_is_refused(tmp_path, db, name):
    outcome = load(workbook(tmp_path / "tags.xlsx", tags=[HEADER, ["P1", name, 12]]))
    assert "row 2, column B (tag): Excel has turned this name into" in errors(outcome)


@pytest.mark.parametrize(("day", "doubted"), [(2, True), (20, False)])
def test_dates_that_excel_may_have_swapped_are_pointed_out(tmp_path, db, day, doubted):
    book = book_of(HEADER, ["P1", "A", 12, date(2024, 3, day)], ["P1", "B", 12, "25/02/2024"])
    assert ("swap their day and month" in notes(loaded(book, tmp_path))) == doubted


def test_hidden_rows_are_read_and_the_preview_says_so(tmp_path, db):
    book = book_of(HEADER, ["P1", "A", 12], ["P1", "B", 12])
    book.active.row_dimensions[2].hidden = True
    outcome = loaded(book, tmp_path)
    assert counts(outcome) == {"tags": (2, 0, 0)}
    assert "hidden or filtered rows" in notes(outcome)


def test_a_header_may_be_merged_over_its_row_of_units(tmp_path, db):
    book = book_of(["plant", "tag", "pti"], [None, None, "years"], ["P1", "A", 2])
    for cells in ("A1:A2", "B1:B2"):
        book.active.merge_cells(cells)
    assert loaded(book, tmp_path).applied
    assert Tag.objects.get().test_interval_h == 17520
