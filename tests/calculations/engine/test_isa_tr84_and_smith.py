"""Expected values are the published equations, written out vote by vote."""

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

DU, DD, MTTR, BETA = 2e-6, 3e-5, 24, 0.1
X, R = DU * YEAR, DD * MTTR


def like(vote, beta=BETA, **keys):
    return voted(vote, beta, lambda_du=DU, lambda_dd=DD, mttr_h=MTTR) | keys


# Baghaei, "Functional Safety & Safety Integrity Levels", "Voting Systems"; 3oo4 by the general equation.
@pytest.mark.parametrize(
    ("vote", "expected"),
    [
        ("1oo1", X / 2),
        ("1oo2", (0.9 * X) ** 2 / 3 + 0.9 * X * R + BETA * X / 2),
        ("1oo3", X**3 / 4 + X**2 * R + BETA * X / 2),
        ("2oo2", X + BETA * X),
        ("2oo3", X**2 + 3 * X * R + BETA * X / 2),
        ("2oo4", X**3 + 4 * X**2 * R + BETA * X / 2),
        ("3oo4", 2 * X**2 + BETA * X / 2),
        ("3oo3", 1.5 * X + BETA * X / 2),
    ],
)
def test_isa_gives_each_published_equation_and_adds_the_systematic_rate_once(vote, expected):
    result = calculate(sif(like(vote)), "isa_tr84")
    assert (result.pfd_avg, result.pfh) == (close(expected), None)
    systematic = calculate(sif(like(vote, lambda_systematic=1e-7)), "isa_tr84")
    assert systematic.pfd_avg == close(expected + 1e-7 * YEAR / 2)


def test_other_methods_say_that_they_leave_the_systematic_rate_out():
    document = sif(like("1oo2", lambda_systematic=1e-7))
    assert warned(calculate(document), "systematic rate given for Subsystem 1")
    assert not warned(calculate(document, "isa_tr84"), "systematic rate")


def test_isa_does_not_apply_to_a_sif_that_is_judged_on_pfh():
    with pytest.raises(MethodNotApplicable, match="judged on PFH"):
        calculate(sif(like("1oo1"), mode="high_demand"), "isa_tr84")


def test_isa_cannot_confirm_a_pfh_target():
    result = calculate(sif(like("1oo1"), target={"pfh": 1e-4}), "isa_tr84")
    assert result.verdict == "not_assessed"


# Ye, "Deriving Spurious Trip Rate Formulae", figures 8 to 11.
@pytest.mark.parametrize(
    ("vote", "pfd", "pfh"),
    [
        ("1oo1", R + X / 2, DD + DU),
        ("1oo2", R**2 + X**2 / 3, 2 * DD * R + DU * X),
        ("2oo2", 2 * R + X, 2 * DD + 2 * DU),
        ("1oo3", R**3 + X**3 / 4, 3 * DD * R**2 + DU * X**2),
        ("2oo3", 3 * R**2 + X**2, 6 * DD * R + 3 * DU * X),
        ("3oo3", 3 * R + 1.5 * X, 3 * DD + 3 * DU),
        ("1oo4", R**4 + X**4 / 5, 4 * DD * R**3 + DU * X**3),
        ("2oo4", 4 * R**3 + X**3, 12 * DD * R**2 + 4 * DU * X**2),
        ("3oo4", 6 * R**2 + 2 * X**2, 12 * DD * R + 6 * DU * X),
        ("4oo4", 4 * R + 2 * X, 4 * DD + 4 * DU),
    ],
)
def test_smith_gives_the_published_tables(vote, pfd, pfh):
    result = calculate(sif(like(vote, 0)), "smith")
    assert (result.pfd_avg, result.pfh) == close((pfd, pfh))


@pytest.mark.parametrize(("keys", "beta_d"), [({}, BETA), ({"beta_d": 0.3}, 0.3)])
def test_smith_has_one_beta_unless_that_of_detected_failures_is_larger(keys, beta_d):
    result = calculate(sif(like("1oo2", **keys)), "smith")
    own = 1 - beta_d
    assert result.pfd_avg == close((own * R) ** 2 + beta_d * R + (0.9 * X) ** 2 / 3 + BETA * X / 2)
    assert result.pfh == close(2 * own**2 * DD * R + beta_d * DD + 0.81 * DU * X + BETA * DU)


@pytest.mark.parametrize("method", ["isa_tr84", "smith", "split_coverage"])
@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"test_bypass_h": 4}, 4.38e-3 + 4 / YEAR),
        ({"pfd_fixed": 0.01}, 4.38e-3 + 0.01),
        ({"test_coverage": 0.9}, 4.38e-3 * 1.9),
        ({"partial_interval_h": 2190, "partial_coverage": 0.6}, 4.38e-3 * (0.6 / 4 + 0.4)),
    ],
)
def test_no_feature_of_a_single_element_is_lost(method, keys, expected):
    assert calculate(single(**keys), method).pfd_avg == close(expected)


@pytest.mark.parametrize("method", ["isa_tr84", "smith", "pds"])
@pytest.mark.parametrize(
    ("subsystem", "reason"),
    [
        (voted("1oo2D", 0.1), "1oo2D"),
        (group("1oo2", element("A"), element("B", 2e-6), beta=0.1), "like channels"),
        (group("1oo2", voted("1oo2", prefix="A"), voted("1oo2", prefix="B"), beta=0.1), "one level"),
        (
            group("1oo2", series(element(), element("A")), series(element(), element("B")), beta=0.1),
            "share E",
        ),
        (voted("1oo2", pfd_fixed=0.01), "fixed PFD"),
        (voted("1oo1", first_test_h=2 * YEAR), "first proof test"),
    ],
)
def test_what_a_formula_cannot_express_is_refused_with_the_reason(method, subsystem, reason):
    with pytest.raises(MethodNotApplicable, match=reason):
        calculate(sif(subsystem), method)
