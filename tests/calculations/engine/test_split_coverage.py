"""Expected values are the equations and examples of "Formulas SILcet 4.0"."""

import math

import pytest

from calculations.engine import MethodNotApplicable, calculate
from tests.calculations.engine.documents import YEAR, close, element, group, series, sif, voted, warned

# C·λDU·T and (1 − C)·λDU·L for λDU 1E-06, C 90%, T 1 y and L 10 y.
COVERED, UNCOVERED = 0.9e-6 * YEAR, 1e-6 * YEAR
COMMON = 0.1 * (COVERED + UNCOVERED) / 2


def split(*subsystems, **keys):
    return calculate(sif(*subsystems, **keys), "split_coverage")


def legs(vote, count, beta=0.0, **keys):
    return [voted(vote, beta, f"L{number}-", test_coverage=0.9, **keys) for number in range(count)]


def test_the_worked_example_of_section_4_1_is_reproduced():
    slow = {"test_interval_h": 4 * YEAR, "mttr_h": 12}
    result = split(
        voted("2oo3", 0.05, "PT", lambda_du=1.6e-7, lambda_dd=3.04e-6, test_coverage=0.9, **slow),
        voted("1oo1", 0, "PLC", lambda_du=4.8e-8, lambda_dd=9.12e-7, test_coverage=0.95, **slow),
        voted("1oo2", 0.1, "XV", lambda_du=6.2e-6, test_coverage=0.7, mttr_h=12),
        mission_time_h=15 * YEAR,
    )
    figures = [f"{part.pfd_avg:.2E}" for part in (*result.subsystems, result)]
    assert figures == ["2.06E-04", "9.68E-04", "3.06E-02", "3.18E-02"]


@pytest.mark.parametrize("count", [2, 5])
def test_k_by_1oo2_has_one_common_cause(count):
    own = ((0.9 * COVERED) ** 2 + (0.9 * UNCOVERED) ** 2) / 3
    assert split(group(f"{count}oo{count}", *legs("1oo2", count, 0.1))).pfd_avg == close(count * own + COMMON)
    assert split(series(*legs("1oo2", count, 0.1))).pfd_avg == close(count * (own + COMMON))


def test_2oo2s_squares_the_average_of_a_leg():
    result = split(group("1oo2", *legs("2oo2", 2, lambda_dd=1e-5, mttr_h=10), beta=0.1))
    assert result.pfd_avg == close((0.9 * (COVERED + UNCOVERED + 2e-4)) ** 2 + COMMON)
    assert warned(result, "This method is optimistic")


def test_a_diverse_pair_takes_products_and_geometric_means():
    other = element("B", 3e-6, test_coverage=0.5, test_interval_h=2 * YEAR)
    covered, uncovered = COVERED * 3e-6 * YEAR, UNCOVERED * 15e-6 * YEAR
    expected = 0.81 * (covered + uncovered) / 3 + 0.1 * (math.sqrt(covered) + math.sqrt(uncovered)) / 2
    result = split(group("1oo2", element("A", test_coverage=0.9), other, beta=0.1))
    assert (result.pfd_avg, result.pfh) == (close(expected), None)


def test_groups_of_groups_are_combined_by_their_averages():
    pair = ((0.9 * COVERED) ** 2 + (0.9 * UNCOVERED) ** 2) / 3 + COMMON
    button = (COVERED + UNCOVERED) / 2
    top = group("2oo3", *legs("1oo2", 2, 0.1), element("HS", test_coverage=0.9), beta=0.02)
    assert split(top).pfd_avg == close(pair**2 + 2 * pair * button + 0.02 * button)


def test_1oom_follows_the_general_equation():
    expected = ((0.9 * COVERED) ** 8 + (0.9 * UNCOVERED) ** 8) / 9 + COMMON
    assert split(voted("1oo8", 0.1, test_coverage=0.9)).pfd_avg == close(expected, 1e-14)


def test_pfh_and_1oo2d_are_those_of_iec_61508():
    for vote, keys in (("2oo3", ["pfh"]), ("1oo2D", ["pfh", "pfd_avg"])):
        document = sif(voted(vote, 0.1, lambda_dd=1e-5, mttr_h=8))
        own, iec = calculate(document, "split_coverage"), calculate(document, "iec61508")
        assert all(getattr(own, key) == getattr(iec, key) for key in keys)


def test_the_missing_cross_term_is_warned_of():
    sensors = voted("2oo3", 0.02, lambda_du=2e-6, test_coverage=0.9, test_interval_h=2 * YEAR, mttr_h=8)
    assert warned(split(sensors, mission_time_h=20 * YEAR), "PFDavg is 33% below the time-dependent result")
    assert not warned(split(voted("2oo3", 0.02, mttr_h=8)), "optimistic")


@pytest.mark.parametrize(
    ("subsystem", "keys", "reason"),
    [
        (group("1oo2", voted("1oo2"), voted("2oo3"), beta=0.1), {}, "share E0 and E1"),
        (group("1oo2", *legs("1oo2", 2, test_bypass_h=2), beta=0.1), {}, "bypass"),
        (group("1oo2", element("A"), element("B", 2e-6), beta=0.1), {"mode": "continuous"}, "no PFH formula"),
        (group("16oo32", *(element(f"E{n}", n * 1e-7) for n in range(32)), beta=0.1), {}, "too many unlike"),
    ],
)
def test_what_it_cannot_express_is_refused_with_the_reason(subsystem, keys, reason):
    with pytest.raises(MethodNotApplicable, match=reason):
        split(subsystem, **keys)
