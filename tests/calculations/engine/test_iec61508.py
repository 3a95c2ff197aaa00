import pytest

from calculations.engine import MethodNotApplicable, calculate
from tests.calculations.engine.documents import (
    YEAR,
    close,
    element,
    group,
    series,
    sif,
    single,
    voted,
    warned,
)


def formula(document):
    return calculate(document, "iec61508")


# IEC 61508-6:2010 tables B.3 and B.13, from a second-hand copy.
# λD 5E-07, DC 60%, β 2%, βD 1%, T 1 y, MTTR 8 h.
@pytest.mark.parametrize(
    ("vote", "pfd_avg", "pfh"),
    [
        ("1oo1", "8.8E-04", "2.0E-07"),
        ("1oo2", "1.9E-05", "4.3E-09"),
        ("2oo2", "1.8E-03", "4.0E-07"),
        ("2oo3", "2.1E-05", "5.0E-09"),
        ("1oo3", "1.8E-05", "4.0E-09"),
    ],
)
def test_the_tables_of_the_standard_are_reproduced_to_their_two_digits(vote, pfd_avg, pfh):
    result = formula(sif(voted(vote, 0.02, lambda_du=2e-7, lambda_dd=3e-7, mttr_h=8)))
    assert (f"{result.pfd_avg:.1E}", f"{result.pfh:.1E}") == (pfd_avg, pfh)
    assert result.pfh_without_safe_state is None


def test_imperfect_tests_weight_the_interval_and_the_life():
    hidden = 1e-6 * (0.9 + 0.1 * 5) * YEAR
    result = formula(sif(voted("2oo4", 0.1, test_coverage=0.9, life_h=5 * YEAR)))
    assert result.pfd_avg == close((0.9 * hidden) ** 3 + 0.1 * hidden / 2)


def test_a_chain_within_a_channel_adds_its_elements_in_any_order():
    first = series(element("XY1", 1e-6), element("XV1", 2e-6, test_interval_h=2 * YEAR))
    second = series(element("XV2", 2e-6, test_interval_h=2 * YEAR), element("XY2", 1e-6))
    assert formula(sif(group("1oo2", first, second, beta=0))).pfd_avg == close((5e-6 * YEAR) ** 2 / 3)


def test_subsystems_and_groups_in_series_add_up():
    result = formula(sif(series(voted("1oo2"), element("A")), series(element("B"))))
    assert result.pfd_avg == close((1e-6 * YEAR) ** 2 / 3 + 1e-6 * YEAR)


def test_beta_scaling_applies():
    result = formula(sif(voted("2oo3", 0.1), beta_scaling="iec61508"))
    assert result.pfd_avg == close((0.85e-6 * YEAR) ** 2 + 0.15e-6 * YEAR / 2)


def test_one_of_two_with_diagnostics_follows_its_own_equations():
    result = formula(sif(voted("1oo2D", 0.1, lambda_du=1e-6, lambda_dd=4e-6, lambda_sd=5e-6, mttr_h=8)))
    t_ce = (1e-6 * 4388 + 9e-6 * 8) / 1e-5
    both = 2 * 0.9e-6 * (0.9e-6 + 3.8e-6 + 5e-6) * t_ce
    assert result.pfd_avg == close(both * 2928 + 0.04 * 4e-6 * t_ce + 1e-7 * 4388)
    assert result.pfh == close(both + 0.04 * 4e-6 + 1e-7)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"test_bypass_h": 4}, 4.38e-3 + 4 / YEAR),
        ({"pfd_fixed": 0.01}, 4.38e-3 + 0.01),
        ({"partial_interval_h": 2190, "partial_coverage": 0.6}, 4.38e-3 * (0.6 / 4 + 0.4)),
        ({"lambda_dd": 1e-4, "mttr_h": 10, "mrt_h": 0, "dd_trips": True}, 4.38e-3),
        ({"first_test_h": 100}, 4.38e-3),
        ({"lambda_du": 1e-2}, 1),
    ],
)
def test_the_features_of_a_single_element_are_counted(keys, expected):
    assert formula(single(**keys)).pfd_avg == close(expected)


@pytest.mark.parametrize(
    ("subsystem", "reason"),
    [
        (group("1oo2", element("A"), element("B", 2e-6), beta=0.1), "like channels"),
        (group("1oo2", voted("1oo2", prefix="A"), voted("1oo2", prefix="B"), beta=0.1), "one level"),
        (
            group("1oo2", series(element(), element("A")), series(element(), element("B")), beta=0.1),
            "share E",
        ),
        (voted("1oo2", test_bypass_h=4), "bypass"),
        (voted("1oo2", pfd_fixed=0.01), "fixed PFD"),
        (voted("1oo1", first_test_h=2 * YEAR), "first proof test"),
        (voted("1oo2D", dd_trips=True), "does not trip"),
    ],
)
def test_what_the_formula_cannot_express_is_refused_with_the_reason(subsystem, reason):
    with pytest.raises(MethodNotApplicable, match=reason):
        formula(sif(subsystem))


def test_a_large_product_of_rate_and_interval_is_warned_of():
    assert not warned(formula(single(lambda_du=2e-5)), "above 0.2")
    assert warned(formula(single(lambda_du=2e-5, test_coverage=0.9)), "above 0.2 for E0")


def test_an_unknown_method_is_refused_with_the_choices():
    with pytest.raises(MethodNotApplicable, match="time_dependent, iec61508"):
        calculate(single(), "guess")
