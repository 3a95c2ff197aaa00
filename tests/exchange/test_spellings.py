"""Each cell is read alone here; `test_files` reads whole sheets."""

from datetime import UTC, date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sildata.exchange.cells import kinds, quantities, voting
from sildata.exchange.cells.conventions import Conventions
from sildata.exchange.cells.numbers import write_number
from sildata.exchange.cells.units import RATES, unit_named
from sildata.exchange.choices import Undecided


def read(kind, text, unit=None, **answers):
    return kind.read(kinds.tidy(text), kinds.Setting("column", "Header", unit, Conventions(answers)))


@pytest.mark.parametrize(
    "text",
    [
        "1.2e-7",
        "1,2E-07",
        "1.2×10⁻⁷",
        "1,2 x 10^-7",
        "1.2·10−7",
        "1.2*10**-7",
        "0,00000012",
        "1,200E-07",
        "１.２e-７",
    ],
)
def test_a_small_number_is_read_in_every_usual_spelling(text):
    assert read(quantities.Number(), text) == 1.2e-7


@pytest.mark.parametrize("text", ["1234567.5", "1,234,567.5", "1.234.567,5", "1 234 567,5", "1'234'567.5"])
def test_thousands_separators_are_dropped(text):
    assert read(quantities.Number(), text) == 1234567.5


@pytest.mark.parametrize(
    "text", ["1.2.3", "1,2,3", "12,34.5", "about 5", "5-10", "<5", "inf", "1 2", "1.2x107"]
)
def test_what_is_not_one_number_is_refused(text):
    with pytest.raises(ValueError, match="not a number"):
        read(quantities.Number(), text)


def test_a_number_that_could_be_thousands_is_asked_about():
    with pytest.raises(Undecided, match=r"could be 1200 or 1\.2"):
        read(quantities.Number(), "1,200")
    assert read(quantities.Number(), "1,200", decimal="comma") == 1.2
    assert read(quantities.Number(), "1,200", decimal="point") == 1200


@pytest.mark.parametrize("text", ["82,5 %", "82.5%", "0.825", "0,825", "82.5 percent", "82,500 %"])
def test_a_share_is_a_percentage_or_a_fraction(text):
    assert read(quantities.Fraction(), text) == 0.825


@pytest.mark.parametrize("text", ["8760 h", "8 760 hours", "365d", "12 mo", "12 Months", "1 y", "1,0 yr."])
def test_a_year_is_read_in_every_unit(text):
    assert read(quantities.Duration(), text) == 8760


def test_a_cells_own_unit_wins_over_its_headers():
    assert read(quantities.Duration(), "2 y", unit="mo") == 17520


@pytest.mark.parametrize("text", ["12 m", "30 min", "1 y 6 mo"])
def test_a_duration_in_a_doubtful_unit_is_refused(text):
    with pytest.raises(ValueError, match="units"):
        read(quantities.Duration(), text)


@pytest.mark.parametrize(
    ("unit", "spellings"),
    {
        "FIT": ["FIT", "fits", "per 10⁹ h", "1E-9/h", "failures per billion hours"],
        "per 1e6 h": ["per 1e6 h", "per 10⁶ hours", "/10^6 h", "FPMH", "per million hours", "10⁻⁶/h"],
        "1/h": ["1/h", "/hr", "per hour", "h⁻¹", "failures/hour"],
        "1/y": ["1/y", "per year", "/yr", "1/a"],
        None: ["per demand", "h", "10⁶", "%", "per 1000 h"],
    }.items(),
)
def test_rate_units_are_known_by_their_usual_spellings(unit, spellings):
    assert {unit_named(text, RATES) for text in spellings} == {unit}


@pytest.mark.parametrize("text", ["2oo3", "2OO3", "2003", "2 out of 3", "2 oo 3", "2-out-of-3"])
def test_two_out_of_three_is_read_as_people_type_it(text):
    assert read(voting.Voting(), text) == "2oo3"


@pytest.mark.parametrize(
    "text",
    [
        *("2025-03-14", "2025/3/14", "14.03.2025", "14.3.25", "14/03/2025", "3/14/2025", "20250314"),
        *("14 March 2025", "14-Mar-25", "March 14th, 2025", "14. März 2025", "Friday, 14 March 2025"),
        *("45730", "45730.5", "2025-03-14T23:30:00+01:00", "3/14/25 11:30 PM"),
    ],
)
def test_a_date_is_read_in_every_usual_spelling(text):
    assert read(kinds.Day(), text) == date(2025, 3, 14)


@pytest.mark.parametrize("text", ["2025", "March 2025", "31.02.2025", "14/14/2025", "0025-03-14", "soon"])
def test_what_is_not_a_whole_date_is_refused(text):
    with pytest.raises(ValueError, match="not a date"):
        read(kinds.Day(), text)


@pytest.mark.parametrize(
    "text", ["2025-03-14 18:30", "14.03.2025 6:30 pm", "2025-03-14T17:30Z", "45730.770833333"]
)
def test_a_time_is_the_sites_unless_it_gives_its_zone(text, settings):
    settings.TIME_ZONE = "Europe/Oslo"
    assert read(kinds.Moment(), text) == datetime(2025, 3, 14, 17, 30, tzinfo=UTC)


@pytest.mark.parametrize("text", ["0.2", "-2", ">2", "2?", "1/2"])
def test_a_choice_is_not_found_by_dropping_what_changes_its_meaning(text):
    with pytest.raises(ValueError, match="not one of"):
        read(kinds.Choice({1: "SIL 1", 2: "SIL 2"}), text)


@settings(derandomize=True)
@given(st.floats(0, 1e300), st.floats(0, 1))
def test_what_is_written_reads_back_exactly(number, share):
    assert read(quantities.Number(), write_number(number)) == number
    assert read(quantities.Duration(), quantities.Duration().write(number % 1e7)) == number % 1e7
    assert read(quantities.Fraction(), quantities.Percent(share).text()) == share


@settings(derandomize=True)
@given(
    st.lists(st.lists(st.text('Ab1 ,;+"-', min_size=1).map(str.strip).filter(bool), min_size=1), min_size=1)
)
def test_members_read_back_whatever_their_names_hold(channels):
    assert read(voting.Members(), voting.Members().write(channels)) == tuple(map(tuple, channels))
