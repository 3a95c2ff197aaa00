import pytest
from django.core.exceptions import ValidationError

from sildata.core.models import Change
from sildata.operations.classification import suggest
from sildata.operations.models import Bypass, Failure
from tests import builders
from tests.operations.events import (
    ago,
    bypass,
    change,
    day,
    demand,
    experience,
    failure,
    proof_test,
    record,
    valves,
)

pytestmark = pytest.mark.django_db


@pytest.fixture
def tag():
    return valves(1)[0]


def standing():
    return list(Failure.objects.filter(void=False).values_list("reference", "failure_class"))


@pytest.mark.parametrize(
    "happen", [proof_test, failure, bypass, lambda tag, when: change(tag, when, "replaced")]
)
def test_events_in_the_future_or_outside_service_are_refused(tag, happen):
    change(tag, day(10), "removed", returned=day(20))
    for when, words in ((ago(-1), "future"), (day(-1), "only since 2016-01-01"), (day(15), "out of service")):
        with pytest.raises(ValidationError, match=words):
            happen(tag, when)
    assert happen(tag, day(20)).pk


def test_an_end_cannot_lie_in_the_future_either(tag):
    sif = builders.make_sif("S", builders.group("G", "1oo1", "XV-1"))
    for attempt in (
        lambda: failure(tag, day(1), restored=ago(-1)),
        lambda: bypass(tag, ago(0), hours=25),
        lambda: demand(sif, ago(-1)),
    ):
        with pytest.raises(ValidationError, match="future"):
            attempt()


def test_service_cannot_be_cut_back_past_what_is_on_record(tag):
    proof_test(tag, day(50))
    with pytest.raises(ValidationError, match="recorded while it was out"):
        change(tag, day(10), "removed")
    with pytest.raises(ValidationError, match="record a replacement"):
        builders.save(tag, in_service=day(51))


def test_a_shutdown_counts_as_a_test_only_with_evidence(tag):
    with pytest.raises(ValidationError, match="evidence"):
        proof_test(tag, day(365), kind="shutdown")
    proof_test(tag, day(365), kind="shutdown", evidence="Closed in 12 s, by the event log")
    assert experience().tested_hours == 8760


def test_a_failed_test_raises_one_failure_that_gives_way_to_the_plants_own(tag):
    proof_test(tag, day(100), "fail")
    proof_test(tag, day(101), "fail")
    assert standing() == [("Test 2016-04-10 XV-1", "")]
    record(Failure.objects.get(), failure_class="DU", cause="design")
    own = failure(tag, day(102), "", reference="SAP-1")
    assert standing() == [("SAP-1", "DU")]
    assert experience().du_failures == 1
    record(own, void=True)
    assert standing() == [("Test 2016-04-10 XV-1", "DU")]


def test_a_test_that_fails_again_after_the_repair_is_a_second_failure(tag):
    proof_test(tag, day(100), "fail")
    record(Failure.objects.get(), failure_class="DU", restored=day(101))
    proof_test(tag, day(104), "fail")
    failure(tag, day(104), reference="SAP-1")
    assert experience().du_failures == 2


def test_a_harmless_failure_nearby_does_not_explain_a_failed_test(tag):
    failure(tag, day(98), "NONC", reference="PAINT", restored=None)
    proof_test(tag, day(100), "fail")
    assert experience().unclassified == 1


def test_correcting_the_test_takes_its_failure_back_and_is_logged(tag):
    test = proof_test(tag, day(100), "fail")
    with pytest.raises(ValidationError, match="correct the test"):
        record(Failure.objects.get(), void=True)
    record(test, result="pass")
    assert standing() == []
    assert Change.of(test)[0].lines() == [("Result", "Failed", "Passed")]


def test_a_bypass_cannot_end_before_it_starts(tag):
    with pytest.raises(ValidationError, match="before the start"):
        bypass(tag, day(5), hours=-1)
    assert not Bypass.objects.exists()


@pytest.mark.parametrize(
    ("mode", "detection", "direction", "expected"),
    [
        ("FTC", "functional testing", "close", "DU"),
        ("ftc", "Continuous condition monitoring", "", "DD"),
        ("FTC", "functional testing", "open", "NONC"),
        ("FTO", "functional testing", "close", "NONC"),
        ("FTO", "functional testing", "de_energise", "DU"),
        ("LOO", "functional testing", "high", "DU"),
        ("LOO", "functional testing", "low", "SU"),
        ("High output", "self-test", "high", "SD"),
        ("HIO", "", "", "DU"),
        ("DOP", "casual observation", "close", "DU"),
        ("SPO", "production interference", "", "SU"),
        ("ELU", "inspection", "close", ""),
        ("Broken", "self-test", "close", ""),
    ],
)
def test_the_suggested_class_is_dangerous_and_undetected_in_doubt(mode, detection, direction, expected):
    assert suggest(mode, detection, direction).failure_class == expected
