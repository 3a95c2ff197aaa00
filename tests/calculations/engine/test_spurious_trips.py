import pytest

from calculations.engine import calculate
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

W, MDT = 1e-4, 72


def rate(*subsystems):
    return calculate(sif(*subsystems)).spurious_trip_rate


# Ye, "Deriving Spurious Trip Rate Formulae", table 1.
@pytest.mark.parametrize(
    ("vote", "expected"),
    [
        ("1oo1", W),
        ("1oo3", 3 * W),
        ("2oo2", 2 * 0.98**2 * W**2 * MDT + 0.02 * W),
        ("2oo3", 6 * 0.98**2 * W**2 * MDT + 0.02 * W),
        ("2oo4", 12 * 0.98**2 * W**2 * MDT + 0.02 * W),
        ("3oo4", 12 * 0.98**3 * W**3 * MDT**2 + 0.02 * W),
        ("4oo4", 4 * 0.98**4 * W**4 * MDT**3 + 0.02 * W),
    ],
)
def test_like_channels_follow_ye(vote, expected):
    assert rate(voted(vote, 0.02, lambda_su=0.3 * W, lambda_sd=0.7 * W, mttr_h=MDT)) == close(expected)


def test_unlike_channels_share_the_geometric_mean():
    members = element("A", lambda_su=1e-5, mttr_h=8), element("B", lambda_su=4e-5, mttr_h=24)
    assert rate(group("2oo2", *members, beta=0.5, beta_spurious=0.1)) == close(0.81 * 4e-10 * 32 + 2e-6)


def test_groups_of_groups_follow_silcet():
    # SILcet 4.0, section 6.2.1: K legs of 1oo2 give 4·K·(K − 1)·λ²·MTTR.
    legs = [voted("1oo2", prefix=prefix, lambda_su=W, mttr_h=MDT) for prefix in "ABC"]
    assert rate(group("3oo3", *legs, trips_on=2)) == close(4 * 3 * 2 * W**2 * MDT)


def test_detected_dangerous_failures_count_only_where_they_trip():
    assert rate(voted("1oo1", lambda_su=W, lambda_dd=2 * W)) == close(W)
    assert rate(voted("1oo1", lambda_su=W, lambda_dd=2 * W, dd_trips=True)) == close(3 * W)


def test_latent_safe_failures_stand_until_a_test_finds_them():
    pair = voted("2oo2", lambda_su=1e-6, lambda_sd=2e-6, mttr_h=8, test_coverage=0.9)
    standing = 2e-6 * 8 + 1e-6 * (0.9 * YEAR / 2 + 0.1 * 10 * YEAR / 2)
    assert rate(pair | {"latent_safe_failures": True}) == close(2 * 3e-6 * standing)


def test_a_group_that_trips_nothing_is_left_out_with_its_missing_rates():
    result = calculate(sif(series(element("A", lambda_su=W), series(element("B"), trips_on=0))))
    assert (result.spurious_trip_rate, result.mttfs_y) == close((W, 1 / (W * YEAR)))
    assert not result.spurious_trip_rate_is_lower_bound


def test_a_missing_safe_rate_makes_a_lower_bound_but_a_stated_zero_does_not():
    result = calculate(single())
    assert result.spurious_trip_rate_is_lower_bound
    assert result.mttfs_y is None
    assert warned(result, "No safe failure rate is given for E0")
    assert not calculate(single(lambda_su=0)).spurious_trip_rate_is_lower_bound
