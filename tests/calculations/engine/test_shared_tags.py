"""Writing a device or a group down twice must never buy safety."""

import pytest

from calculations.engine import calculate
from tests.calculations.engine.documents import YEAR, close, element, group, series, sif, voted

TINY = 1e-13
A, B, C, XY = (element(tag, TINY, lambda_su=1e-5, mttr_h=10, mrt_h=0) for tag in ("A", "B", "C", "XY"))
ONE_DEVICE = TINY * YEAR / 2


def test_a_solenoid_in_both_channels_is_a_single_point_of_failure_and_trips_once():
    result = calculate(sif(group("1oo2", series(XY, A), series(XY, B), beta=0)))
    assert result.pfd_avg == close(ONE_DEVICE)
    assert result.subsystems[0].fault_tolerance == 0
    assert result.spurious_trip_rate == close(3e-5)


def test_a_solenoid_in_both_channels_of_two_out_of_two_trips_the_plant_alone():
    result = calculate(sif(group("2oo2", series(XY, A), series(XY, B))))
    assert result.pfd_avg == close(3 * ONE_DEVICE)
    assert result.spurious_trip_rate == close(1e-5 + 2 * 1e-10 * 10)


def test_a_tag_in_two_subsystems_counts_once_in_the_total_and_in_full_in_each():
    result = calculate(sif(series(A, B), series(A, C)))
    assert (result.pfd_avg, result.spurious_trip_rate) == close((3 * ONE_DEVICE, 3e-5))
    assert [subsystem.pfd_avg for subsystem in result.subsystems] == close([2 * ONE_DEVICE] * 2)


def test_two_out_of_three_can_be_written_as_its_three_pairs():
    result = calculate(sif(group("1oo3", series(A, B), series(B, C), series(A, C), beta=0)))
    assert result.pfd_avg == close((TINY * YEAR) ** 2)
    assert result.subsystems[0].fault_tolerance == 1


@pytest.mark.parametrize("channels", [(A, B), (series(A, C), series(B, XY))])
def test_a_group_used_twice_has_one_common_cause_whatever_its_name_and_order(channels):
    first, again = group("1oo2", *channels, beta=0.1), group("1oo2", *channels[::-1], beta=0.1, name="Again")
    expected = calculate(sif(first))
    for document in sif(group("1oo2", first, again, beta=0)), sif(first, again):
        result = calculate(document)
        assert (result.pfd_avg, result.pfh) == close((expected.pfd_avg, expected.pfh), 1e-12)
        assert result.spurious_trip_rate == close(expected.spurious_trip_rate)


def test_a_group_used_twice_has_one_common_cause_of_trips():
    sensors = voted("2oo3", 0.1, lambda_su=1e-5, mttr_h=10)
    assert calculate(sif(sensors, sensors)).spurious_trip_rate == close(6 * 0.9e-5**2 * 10 + 1e-6)


def test_a_common_cause_also_fails_its_tags_where_else_they_are_used():
    document = sif(group("1oo2", A, group("1oo2", A, B, beta=0.1), beta=0))
    assert calculate(document).pfd_avg == close(0.1 * ONE_DEVICE)


def test_two_votes_on_the_same_channels_do_not_back_each_other_up():
    votes = group("2oo3", A, B, C, beta=0.1), group("1oo3", A, B, C, beta=0.1)
    assert calculate(sif(group("1oo2", *votes, beta=0))).pfd_avg >= 0.1 * ONE_DEVICE


def test_a_tag_that_defeats_every_group_keeps_its_whole_rate():
    pairs = [
        group("1oo2", *(series(XY, element(f"{line}{number}", TINY)) for number in (1, 2)), beta=0.1)
        for line in "PQ"
    ]
    assert calculate(sif(group("1oo2", *pairs, beta=0))).pfd_avg == close(ONE_DEVICE)


@pytest.mark.parametrize(
    ("card", "share"), [(element("Card", 1e-9), 1), (voted("1oo2", 0.1, "Card", lambda_du=1e-9), 0.1)]
)
def test_beta_takes_nothing_from_a_card_that_two_channels_of_three_share(card, share):
    sensors = group("2oo3", series(card, A), series(card, B), element("Good", 0), beta=0.2)
    # The two worst channels hold the card, so the common cause adds β times its rate.
    assert calculate(sif(sensors)).pfd_avg == close((share + 0.2) * 1e-9 * YEAR / 2, 1e-4)
