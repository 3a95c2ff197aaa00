import pytest

from sildata.core import display, units


@pytest.mark.parametrize(
    ("value", "limit", "shown"),
    [
        (3.42982e-3, None, "3.4E-03"),
        (9.96e-3, None, "9.96E-03"),
        (1.004e-2, None, "1.0E-02"),
        (4.98e-3, 5e-3, "4.98E-03"),
        (5.02e-3, 5e-3, "5.02E-03"),
        (5e-3, 5e-3, "5.0E-03"),
        (0, None, "0"),
        (None, None, "–"),
    ],
)
def test_rounding_never_carries_a_result_across_a_band_or_onto_its_limit(value, limit, shown):
    assert display.sci(value, limit) == shown


@pytest.mark.parametrize(("value", "shown"), [(1.999, "1.9"), (0.999, "0.99"), (291.6, "290"), (2, "2.0")])
def test_a_margin_is_never_rounded_up(value, shown):
    assert display.rounded(value) == shown


@pytest.mark.parametrize(
    ("hours", "shown"),
    [(8760, "12 months"), (175200, "20 years"), (730, "1 month"), (336, "14 days"), (8, "8 hours")],
)
def test_a_duration_is_shown_in_the_unit_it_would_be_said_in(hours, shown):
    assert display.duration(hours) == shown


def test_an_input_keeps_every_digit():
    assert (display.number(1.2345e-7), display.number(17.5), display.percent(0.825)) == (
        "1.2345E-07",
        "17.5",
        "82.5%",
    )


def test_one_rate_in_two_units_is_one_number():
    assert units.per_hour(17.5, "FIT") == units.per_hour(0.0175, "per 1e6 h") == 1.75e-8


def test_a_target_keeps_every_digit_and_cannot_be_read_as_a_result():
    assert (
        display.target({"pfd": 7.692e-3, "sil": 2, "pfh": 1e-6})
        == "SIL 2, PFDavg ≤ 7.692E-03, PFH ≤ 1.0E-06/h"
    )


@pytest.mark.parametrize(("share", "shown"), [(0.9996, ">99.9%"), (0.996, "99.6%"), (1, "100%")])
def test_only_the_whole_is_shown_as_100_percent(share, shown):
    assert display.portion(share) == shown


def test_a_defeated_sif_needs_no_more_digits_since_1_is_no_sil_boundary():
    assert display.sci(1 - 1e-9, 0.01) == "1.0E+00"
