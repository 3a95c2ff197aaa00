"""A device or SIF that was last seen to fail, or was never seen to work, does not pass for sound."""

import math

import pytest

from calculations.operated.services import operate_here
from sildata.operations.due import next_tests
from sildata.operations.history import read_histories
from sildata.plant.models import Tag
from tests import builders
from tests.operations.events import (
    ago,
    as_operated,
    bypass,
    change,
    counting_failures,
    day,
    demand,
    failure,
    proof_test,
    record,
    valves,
    yearly_tests,
)
from tests.pages import text


def is_defeated(sif, number=200):
    return as_operated(sif, day(number))["standing"] == "defeated"


@pytest.mark.parametrize(
    ("replaced", "failed", "defeated"),
    [("08:00", "15:00", True), ("15:00", "08:00", False), ("", "08:00", False)],
)
def test_a_replacement_does_not_mend_a_failure_that_came_after_it(valve, sif, replaced, failed, defeated):
    change(valve, day(100), "replaced", time=replaced)
    proof_test(valve, day(100), "fail", time=failed)
    assert is_defeated(sif) == defeated


@pytest.mark.parametrize("found_by_test", [True, False])
def test_a_test_that_fails_on_the_day_of_the_repair_leaves_the_device_out(valve, sif, found_by_test):
    if found_by_test:
        proof_test(valve, day(100), "fail")
    failure(valve, day(100), restored=day(102))
    proof_test(valve, day(102), "fail", time="09:00")
    found = as_operated(sif, day(200))
    assert found["standing"] == "defeated" and "XV-1 on 2016-04-12" in found["warnings"][0]
    proof_test(valve, day(102), time="15:00")
    assert as_operated(sif, day(200))["operated"]["defeated_h"] == pytest.approx(2 * 24 + 15)
    assert len(counting_failures()) == 1


@pytest.mark.parametrize(("tested", "failures"), [("15:00", 2), ("02:30", 1), ("01:00", 1), ("", 1)])
def test_a_trip_in_the_night_does_not_explain_a_test_that_fails_by_day(valve, sif, tested, failures):
    failure(valve, day(100), "SU", time="02:00")
    proof_test(valve, day(100), "fail", time=tested)
    assert (len(counting_failures()), is_defeated(sif)) == (failures, failures == 2)


def test_the_late_repair_of_a_harmless_fault_is_no_proof_test(valve, sif):
    proof_test(valve, day(365), "fail")
    record(counting_failures()[0], failure_class="NONC", restored=day(700))
    [due] = next_tests(read_histories(Tag.objects.all(), day(999)).values())
    assert (due.due, due.state) == (day(730), "overdue")
    found = as_operated(sif, day(999))
    assert found["operated"]["pfd_now"] == pytest.approx(-math.expm1(-1e-6 * 24 * 635), rel=1e-5)
    assert found["standing"] == "misses"


def test_a_device_that_comes_back_on_the_same_day_was_out_for_its_repair_time(valve, sif):
    builders.save(valve, mttr_h=8.0)
    change(valve, day(100), "removed", returned=day(100))
    assert as_operated(sif, day(200))["operated"]["defeated_h"] == 8


@pytest.mark.parametrize(
    ("then", "defeated"),
    [
        (lambda a, b: None, True),
        (lambda a, b: failure(a, day(103)), False),
        (lambda a, b: failure(a, day(100), "NONC"), True),
        (lambda a, b: failure(a, day(98)), True),
        (lambda a, b: [bypass(tag, day(99), hours=48) for tag in (a, b)], False),
        (lambda a, b: bypass(a, day(99), hours=48), True),
        (lambda a, b: [proof_test(tag, day(150)) for tag in (a, b)], False),
        (lambda a, b: proof_test(a, day(150)), True),
    ],
)
def test_a_sif_that_failed_to_act_is_defeated_until_that_is_explained(db, then, defeated):
    tags = valves(2)
    sif = builders.make_sif("S", builders.group("G", "1oo2", "XV-1, XV-2", beta=0.1))
    demand(sif, day(100), outcome="failure")
    then(*tags)
    found = as_operated(sif, day(200))
    assert (found["standing"] == "defeated") == defeated
    assert ("did not reach the safe state on 2016-04-10" in " ".join(found["warnings"])) == defeated


def test_rates_that_count_on_partial_tests_confirm_no_limit_without_them(db):
    stroked = builders.make_record("PST", includes_partial_test=True, lambda_du=300, lambda_dd=700)
    [tag] = valves(1, record=stroked, partial_interval_h=730.0, partial_coverage=0.7)
    sif = builders.make_sif("S", builders.group("G", "1oo1", "XV-1"))
    proof_test(tag, day(30), kind="partial")
    assert as_operated(sif, day(50))["standing"] == "holds"
    found = as_operated(sif, day(300))
    assert found["standing"] == "no_limit" and "only with partial tests" in found["warnings"][0]


def test_a_spurious_trip_that_does_not_reach_the_safe_state_counts_too(sif):
    demand(sif, day(100), "spurious", "failure")
    assert is_defeated(sif)


def test_the_page_says_so_above_the_verdict_on_the_design(login, valve, sif):
    client, alarm = login("viewer"), "As operated: defeated now."
    yearly_tests([valve], ago(0))
    builders.settle(), operate_here()
    assert "As operated:" not in text(client.get(sif.get_absolute_url()))
    bypass(valve, ago(1))
    operate_here()
    assert alarm in text(client.get(sif.get_absolute_url())).partition("Meets its target")[0]
    assert alarm in text(client.get(f"/sifs/{sif.pk}/operated/"))


@pytest.mark.parametrize("replaced", [100, 101])
@pytest.mark.parametrize("found_by_test", [True, False])
@pytest.mark.parametrize("entered_last", [True, False])
def test_a_new_device_that_fails_its_test_is_a_second_failure(
    valve, sif, replaced, found_by_test, entered_last
):
    if found_by_test:
        proof_test(valve, day(100), "fail")
    else:
        failure(valve, day(100), restored=None)
    steps = [lambda: change(valve, day(replaced), "replaced"), lambda: proof_test(valve, day(104), "fail")]
    for step in reversed(steps) if entered_last else steps:
        step()
    assert [each.date for each in counting_failures()] == [day(100), day(104)]
    assert [is_defeated(sif, number) for number in (102, 105)] == [False, True]
    own = failure(valve, day(105), restored=None)
    assert [each.date for each in counting_failures()] == [day(100), own.date]


def test_a_notification_that_is_written_after_the_replacement_is_still_the_same_failure(valve):
    proof_test(valve, day(100), "fail")
    change(valve, day(101), "replaced")
    own = failure(valve, day(103))
    assert counting_failures() == [own]
