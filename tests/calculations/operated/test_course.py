"""The engine's part, against closed forms and against the periodic method."""

import math

import pytest

from calculations.engine import calculate, parse_sif
from calculations.engine.as_operated import Service, follow
from calculations.engine.degraded import degraded_voting

RATE = 1e-5


def device(tag, **values):
    return {"tag": tag, "lambda_du": RATE, "test_interval_h": 8760, "mttr_h": 0, **values}


def sif_of(vote, *members, **values):
    group = {"name": "G", "vote": vote, "members": list(members), **values}
    return parse_sif({"name": "S", "mission_time_h": 87600, "subsystems": [group]})


def area(hours):
    return hours + math.expm1(-RATE * hours) / RATE


def test_with_every_test_on_time_it_is_the_time_dependent_method():
    regime = {"test_coverage": 0.9, "mttr_h": 8, "lambda_dd": 2e-5}
    sif = sif_of(
        "2oo3",
        device("A", **regime, partial_interval_h=2190, partial_coverage=0.5),
        device("B", **regime, first_test_h=3000, test_bypass_h=6),
        device("C", **regime, life_h=40_000, lambda_du=3e-6),
        beta=0.1,
    )
    services = {e.tag: Service.as_designed(e, 5000, 92_600) for e in sif.elements}
    measures, periodic = follow(sif, services, 5000, 92_600).measures(), calculate(sif)
    assert (measures.pfd_avg, measures.pfh) == pytest.approx((periodic.pfd_avg, periodic.pfh), rel=1e-7)


def test_uneven_tests_and_overlapping_outages_of_a_single_device():
    service = Service(0, [3000], outages_h=[(2900, 2960), (2950, 3000)])
    course = follow(sif_of("1oo1", device("A")), {"A": service}, 0, 20_000, [3000])
    assert course.measures().pfd_avg == pytest.approx((area(2900) + 100 + area(17_000)) / 20_000)
    assert course.measures(3000).pfd_avg == pytest.approx(area(17_000) / 17_000)
    assert (course.defeated_h, course.pfd_at_end) == pytest.approx((100, -math.expm1(-RATE * 17_000)))


def test_each_kind_of_work_takes_away_its_own_share_of_the_age():
    sif = sif_of("1oo1", device("A", test_coverage=0.8, partial_interval_h=100, partial_coverage=0.5))
    course = follow(sif, {"A": Service(0, [6000], [9000], [2000])}, 0, 10_000)
    assert course.pfd_at_end == pytest.approx(-math.expm1(-RATE * (0.5 * 1000 + 0.3 * 4000 + 0.2 * 8000)))


def test_a_pair_with_one_channel_out_is_a_single_channel():
    sif = sif_of("1oo2", device("A"), device("B"), beta=0.1)
    course = follow(sif, {"A": Service(0), "B": Service(0, outages_h=[(0, math.inf)])}, 0, 5000)
    assert course.measures().pfd_avg == pytest.approx(area(5000) / 5000)


def test_what_is_left_of_the_voting():
    sif = sif_of("2oo3", device("A"), device("B"), device("C"), beta=0.1)
    left = [degraded_voting(sif, set(out)) for out in ("", "A", "AB")]
    assert left == [[], ["G: 2oo3 → 2oo2"], ["G: 2oo3 → defeated"]]
