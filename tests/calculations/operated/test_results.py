import math

import pytest

from calculations.operated.results import Inputs, updated_rates
from sildata.operations.models import Deferral, Failure, PlantSettings
from tests import builders
from tests.operations.events import (
    bypass,
    change,
    day,
    demand,
    failure,
    proof_test,
    record,
    valves,
    yearly_tests,
)

pytestmark = pytest.mark.django_db


def single(**values):
    [tag] = valves(1, **values)
    return tag, builders.make_sif("S", builders.group("G", "1oo1", "XV-1"), demand_rate_per_y=0.1)


def on(number, sif, **options):
    """At the end of that day."""
    return Inputs([sif.pk], day(number)).result(sif.pk, **options)


def pfd_after(days, rate=1e-6):
    return pytest.approx(-math.expm1(-rate * 24 * days), rel=1e-5)


def test_tests_on_time_give_the_designed_figures():
    tag, sif = single()
    yearly_tests([tag], day(1000))
    found = on(1094, sif)
    assert found["operated"] == pytest.approx(found["designed"])
    assert found["operated"]["whole"] == pytest.approx(1e-6 * 8760 / 2, rel=0.005)
    assert (found["standing"], found["warnings"]) == ("holds", [])


def test_an_overdue_test_is_not_assumed_done_even_if_deferred():
    tag, sif = single()
    yearly_tests([tag], day(2920))
    builders.save(
        Deferral(), tag=tag, date=day(3000), until=day(3700), justification="Why", approved_by="someone"
    )
    found = on(3639, sif)
    assert (found["operated"]["pfd_now"], found["designed"]["pfd_now"]) == (pfd_after(720), pfd_after(355))
    # Eight good years must not hide the last one.
    assert found["operated"]["whole"] < 1e-2 < found["operated"]["recent"]
    assert found["standing"] == "misses" and "counted as not tested: XV-1" in found["warnings"][0]


def test_a_failed_test_leaves_the_device_out_until_its_repair_and_renews_nothing():
    tag, sif = single(test_coverage=0.5)
    proof_test(tag, day(100), "fail")
    assert (on(109, sif)["standing"], on(109, sif)["operated"]["pfd_now"]) == ("defeated", 1)
    record(Failure.objects.get(), failure_class="DU", restored=day(110))
    assert on(109, sif)["standing"] == "defeated"
    operated = on(199, sif)["operated"]
    assert (operated["defeated_h"], operated["pfd_now"]) == (240, pfd_after(0.5 * 90 + 0.5 * 200))


def test_a_device_is_out_from_its_failed_test_though_the_notification_is_dated_later():
    tag, sif = single()
    proof_test(tag, day(100), "fail")
    failure(tag, day(105), restored=day(106))
    assert on(199, sif)["operated"]["defeated_h"] == 6 * 24


def test_a_pfh_that_is_low_only_because_the_sif_lay_failed_confirms_no_limit():
    _, sif = single(record=builders.make_record("POOR", lambda_du=12_000))
    builders.save(sif, mode="high_demand", target_sil=1)
    found = on(3649, sif, recent_from=day(0))
    assert found["operated"]["whole"] < found["limit"] < 12_000e-9
    assert found["standing"] == "no_limit" and "PFH understates" in " ".join(found["warnings"])


def test_only_a_replacement_takes_away_what_tests_do_not_find():
    tag, sif = single(test_coverage=0.5)
    change(tag, day(100), "replaced")
    assert on(199, sif)["operated"]["pfd_now"] == pfd_after(100)


@pytest.mark.parametrize(
    ("failure_class", "trips", "hours"),
    [("DU", False, 8), ("", False, 8), ("DD", False, 8), ("DD", True, 0), ("SU", False, 0)],
)
def test_a_repair_on_the_same_day_takes_the_tags_repair_time(failure_class, trips, hours):
    tag, sif = single(mttr_h=8.0, dd_trips=trips)
    failure(tag, day(10), failure_class)
    assert on(50, sif)["operated"]["defeated_h"] == hours


def test_a_failure_with_no_repair_date_lasts_until_the_next_passed_proof_test():
    tag, sif = single()
    failure(tag, day(10), restored=None)
    proof_test(tag, day(12))
    assert on(50, sif)["operated"]["defeated_h"] == 48


def test_an_open_bypass_degrades_the_voting_and_a_removal_defeats_the_rest():
    one, two = valves(2)
    sif = builders.make_sif("S", builders.group("Valves", "1oo2", "XV-1, XV-2", beta=0.0))
    bypass(one, day(50), hours=24 * 200)
    found = on(99, sif)
    assert (found["voting"], found["operated"]["pfd_now"]) == (["Valves: 1oo2 → 1oo1"], pfd_after(100))
    assert found["out"][0]["pfd_without"] == pytest.approx(math.expm1(-2400e-6) ** 2, rel=1e-5)
    change(two, day(120), "removed")
    assert (on(130, sif)["standing"], on(130, sif)["voting"]) == ("defeated", ["Valves: 1oo2 → defeated"])


def test_a_tag_with_no_date_gives_no_figure():
    _, sif = single(in_service=None)
    assert on(10, sif) == {"standing": "unknown", "problem": "These tags have no in-service date: XV-1."}


def test_when_the_records_begin_a_test_is_taken_to_be_just_due():
    tag, sif = single()
    builders.save(PlantSettings(), plant=tag.plant, records_from=day(2000))
    found = on(2009, sif)
    assert (found["since"], found["operated"]["pfd_now"]) == (str(day(2000)), pfd_after(375))


def test_demands_are_set_against_those_assumed():
    tag, sif = single()
    yearly_tests([tag], day(3650))
    demand(sif, day(20))
    assert not on(30, sif)["demands"]["too_often"]
    demand(sif, day(3500), "spurious")
    demand(sif, day(3600), outcome="failure")
    demands = on(3650, sif)["demands"]
    assert [demands[key] for key in ("real", "failed", "spurious", "too_often")] == [2, 1, 1, False]
    assert (demands["real_expected"], demands["spurious_expected"]) == pytest.approx((1, 5e-7 * 87600))
    demand(sif, day(3610))
    assert "outside low-demand mode" in " ".join(on(3650, sif)["warnings"])


def test_a_high_demand_sif_is_judged_by_its_pfh():
    _, sif = single(record=builders.make_record("WORSE", lambda_du=2000))
    builders.save(sif, mode="high_demand")
    found = on(99, sif)
    assert (found["measure"], found["limit"], found["standing"]) == ("pfh", 1e-6, "misses")
    assert found["operated"]["whole"] == pytest.approx(-math.expm1(-2e-6 * 2400) / 2400, rel=1e-5)


def test_updated_rates_go_up_at_once_and_never_down_on_little_evidence():
    tag, sif = single()
    assert on(99, sif, rate=updated_rates(tag.plant, day(99)))["operated"]["pfd_now"] == pfd_after(100)
    failure(tag, day(10))
    found = on(99, sif, rate=updated_rates(tag.plant, day(99)))
    assert found["operated"]["pfd_now"] == pfd_after(100, 2 / (1e6 + 99 * 24))
