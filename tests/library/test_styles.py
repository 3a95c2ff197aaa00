"""Expected values are worked by hand from the figures in each test."""

import math

import pytest
from django.core.management import call_command
from pytest import approx
from scipy import stats

from sildata.library.models import Record
from tests.library.helpers import FIXTURES, enter, mode, refusal

pytestmark = pytest.mark.django_db
FIT = {"unit": "FIT", "lambda_du": 100}
PDS = {"style": "pds", "unit": "per 1e6 h"}


def test_dc_sff_and_mtbf_follow_from_a_certificate_and_no_effect_failures_are_not_safe():
    figures = enter(**FIT, lambda_dd=300, lambda_su=80, lambda_sd=20, lambda_no_effect=500).figures
    assert figures.rates == {"lambda_du": 1e-7, "lambda_dd": 3e-7, "lambda_su": 8e-8, "lambda_sd": 2e-8}
    assert (figures.dc, figures.sff, figures.mtbf_h) == approx((0.75, 0.8, 1e6))


def test_a_rate_that_the_source_leaves_out_is_not_taken_as_zero():
    revision = enter(**FIT)
    assert revision.rates_per_h() == {"lambda_du": 1e-7}
    assert (revision.figures.dc, revision.figures.sff) == (None, None)


def test_pds_coverages_split_the_dangerous_and_safe_rates():
    rates = enter(**PDS, lambda_d=0.8, coverage_d=0.6, lambda_s=0.5, coverage_s=0.3).rates_per_h()
    assert rates == {"lambda_du": 3.2e-7, "lambda_dd": 4.8e-7, "lambda_su": 3.5e-7, "lambda_sd": 1.5e-7}


@pytest.mark.parametrize(("printed", "used"), [(0.3, 3.2e-7), (0.4, 4e-7)])
def test_the_higher_of_a_printed_and_a_derived_pds_rate_is_used(printed, used):
    rates = enter(**PDS, lambda_d=0.8, coverage_d=0.6, lambda_du=printed).rates_per_h()
    assert rates == approx({"lambda_du": used, "lambda_dd": 8e-7 - used}, rel=1e-9, abs=0)


def test_pds_detected_rate_follows_from_the_undetected_rate_and_the_coverage():
    assert enter(**PDS, lambda_du=0.3, coverage_d=0.7).rates_per_h()["lambda_dd"] * 1e6 == approx(0.7)


def test_failure_modes_add_up_by_class_and_the_working_is_kept():
    revision = enter(
        modes=[
            mode("Fail to close", 2, coverage=0.25, sd=2),
            mode("Delayed operation", 500, "DU", None, "FIT", sd=500),
            mode("Low signal", 1, "DD", None),
            mode("Spurious operation", 3, "safe", None),
            mode("Minor leak", 7, "non_critical", None),
            mode("All modes", 13.5, "not_used", None),
        ]
    )
    figures = revision.figures
    assert revision.style == "oreda"
    assert [rate * 1e6 for rate in revision.rates_per_h().values()] == approx([2, 1.5, 3, 0])
    assert figures.no_effect * 1e6 == approx(7)
    assert figures.uncertainty == approx({"gamma_shape": 1})
    assert "λDU = 2 × 75% [Fail to close] + 0.5 [Delayed operation] = 2 per 10⁶ h." in figures.steps


def test_a_figure_per_demand_becomes_a_fixed_pfd_and_never_a_rate():
    figures = enter(modes=[mode("Stuck", 1), mode("Fail on demand", 5e-4, unit="per demand")]).figures
    assert (figures.du, figures.pfd_fixed) == (1e-6, 5e-4)


def test_the_nrc_failure_modes_load_with_their_published_figures():
    call_command("import", FIXTURES / "library-failure-modes", "--approve")
    figures = {record.code: record.approved.figures for record in Record.objects.all()}
    valve, relay = figures["NRC-AOV"], figures["NRC-RLY"]
    assert len(figures) == 9
    assert (valve.du * 1e9, valve.rates["lambda_su"] * 1e9) == approx((175 + 32, 58.3))
    assert (valve.pfd_fixed, relay.du, relay.pfd_fixed) == (5.58e-4, 0, 2.48e-5)
    # The source states a gamma shape of 0.5, and only its bounds were entered.
    assert figures["NRC-STP"].uncertainty["gamma_shape"] == approx(0.5, rel=0.01)


def test_several_installations_are_pooled_by_the_oreda_estimator():
    seen = {"A": (1, 2e6), "B": (6, 3e6), "C": (0, 1e6), "D": (12, 2.5e6)}
    figures = enter(
        samples=[{"installation": k, "failures": n, "hours": t} for k, (n, t) in seen.items()]
    ).figures
    low, _, high = figures.bounds
    assert (figures.du * 1e6, low * 1e6, high * 1e6) == approx((1.9595, 0.1319, 5.636), rel=5e-4)


def test_field_data_without_failures_does_not_claim_a_rate_of_zero():
    assert enter(samples=[{"installation": "A", "failures": 0, "hours": 1e6}]).du_per_h == 5e-7


@pytest.mark.parametrize(
    ("given", "fitted"),
    [
        ({"error_factor": 3}, {"error_factor": 3}),
        ({"du_sd": 50}, {"gamma_shape": 4}),
        ({"du_failures": 7}, {"gamma_shape": 7}),
        ({"du_lower": 20, "du_upper": 320, "distribution": "lognormal"}, {"error_factor": 4}),
        ({"du_lower": -100 * math.log(0.95), "du_upper": -100 * math.log(0.05)}, {"gamma_shape": 1}),
        (
            {"du_sd": 100 * math.sqrt(math.e - 1), "distribution": "lognormal"},
            {"error_factor": stats.lognorm(1).ppf(0.95)},
        ),
    ],
)
def test_a_spread_is_taken_as_given_or_fitted_and_leaves_the_mean_alone(given, fitted):
    figures = enter(**FIT, **given).figures
    assert (figures.uncertainty, figures.du) == (approx(fitted), 1e-7)


def test_a_change_of_style_drops_the_figures_of_the_old_one():
    enter(**FIT, lambda_dd=900, maker="Maker")
    revision = enter(**PDS, lambda_d=1, coverage_d=0.5)
    assert (revision.rates_per_h(), revision.maker) == ({"lambda_du": 5e-7, "lambda_dd": 5e-7}, "Maker")


@pytest.mark.parametrize(
    ("values", "field", "words"),
    [
        ({"unit": "FIT"}, "lambda_du", "required"),
        ({"lambda_du": 100}, "unit", "required"),
        ({"unit": "1/h", "lambda_du": 100}, "lambda_du", "Check the unit"),
        ({**FIT, "style": "nonsense"}, "style", "not a valid choice"),
        ({**FIT, "style": "certificate", "lambda_d": 5}, "lambda_d", "no such figure"),
        ({**FIT, "gamma_shape": 1, "du_sd": 5}, "du_sd", "not both"),
        ({**FIT, "error_factor": 0.5}, "error_factor", "from 1"),
        ({**FIT, "du_lower": 5}, "du_upper", "both bounds"),
        ({**FIT, "du_lower": 0.01, "du_upper": 0.3}, "du_lower", "between the bounds"),
        ({**FIT, "p_tif": 1}, "p_tif", "below 1"),
        ({**PDS, "lambda_d": 1}, "coverage_d", "at least two"),
        ({**PDS, "lambda_d": 1, "lambda_du": 2}, "lambda_du", "more than λD"),
        ({**PDS, "lambda_d": 1, "coverage_d": 0.9, "lambda_du": 0.9}, "lambda_du", "Check these"),
        ({**PDS, "lambda_du": 1, "coverage_d": 1}, "lambda_d", "as well"),
        ({"modes": [mode("A", 1, "safe")]}, "modes", "at least one"),
        ({"modes": [mode("A", 1, coverage=None)]}, "modes", "Row 1, coverage: State"),
        ({"modes": [mode("A", 1, unit="")]}, "modes", "Row 1, unit"),
        ({"modes": [mode("A", 1), mode("A", 2)]}, "modes", "listed twice"),
        ({"modes": [mode("A", 2, failures=5, exposure=2.5)]}, "modes", "not in millions"),
        ({"modes": [mode("A", 2, unit="1/h")]}, "modes", "too high"),
        ({"modes": [mode("A", math.nan)]}, "modes", "Row 1, mean"),
        ({"modes": [mode("A", 0.1, "safe", unit="per demand")]}, "modes", "no safe rate"),
        ({"style": "field"}, "samples", "at least one"),
        ({"samples": [{"installation": "A", "failures": 3, "hours": 2.5}]}, "samples", "too high"),
        ({"samples": [{"installation": "A", "failures": 1.5, "hours": 1e6}]}, "samples", "whole number"),
    ],
)
def test_figures_that_cannot_be_right_are_refused_by_field(values, field, words):
    assert words in refusal(**values)[field]
